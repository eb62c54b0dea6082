//! The line editor, with its history.

mod colours;
mod completion;

use super::console::{Console, say};
use crate::platform::folders;
use crate::platform::terminal::{self, CONTROL_D, Keys};
use crate::runtime::{Language, Reference, decode_text};
use parking_lot::Mutex;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{
    Cmd, ColorMode, CompletionType, ConditionalEventHandler, Config, Event, EventContext, EventHandler, KeyCode,
    KeyEvent, Modifiers,
};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

/// The most entries that the history keeps.
const HISTORY: usize = 10_000;
/// A paste is over when no byte has come for this long.
const PASTE_GAP: Duration = Duration::from_millis(20);

pub enum Line {
    Text(String),
    Cancelled,
    End,
}

/// Colours, hints and completes what is being typed.
struct Assistant {
    reference: Reference,
    language: Language,
    /// Whether the line is being drawn for the last time.
    is_final: std::cell::Cell<bool>,
}

impl rustyline::Helper for Assistant {}
impl rustyline::validate::Validator for Assistant {}

pub struct Editor {
    editor: rustyline::Editor<Assistant, FileHistory>,
    history: Option<PathBuf>,
    console: Arc<Console>,
}

/// A key binding that appends each key to a text, and keeps it from editing the line.
struct Recorder(Arc<Mutex<String>>);

impl ConditionalEventHandler for Recorder {
    fn handle(&self, event: &Event, _: rustyline::RepeatCount, _: bool, _: &EventContext) -> Option<Cmd> {
        let mut text = self.0.lock();
        match *event.get(0)? {
            KeyEvent(KeyCode::Enter, _) | KeyEvent(KeyCode::Char('J' | 'M'), Modifiers::CTRL) => text.push('\n'),
            KeyEvent(KeyCode::Char('D'), Modifiers::CTRL) => text.push(CONTROL_D.into()),
            KeyEvent(KeyCode::Char(character), Modifiers::NONE) => text.push(character),
            KeyEvent(KeyCode::Tab, _) => text.push('\t'),
            KeyEvent(KeyCode::Backspace, _) => _ = text.pop(),
            _ => {}
        }
        Some(Cmd::Noop)
    }
}

impl Editor {
    pub fn new(console: &Arc<Console>, reference: Reference) -> Option<Editor> {
        let colours = if console.colours_output { ColorMode::Forced } else { ColorMode::Disabled };
        let config = Config::builder().max_history_size(HISTORY).ok()?.completion_type(CompletionType::List);
        let mut editor = rustyline::Editor::with_config(config.color_mode(colours).build()).ok()?;
        editor.set_helper(Some(Assistant { reference, language: Language::Babel, is_final: false.into() }));
        let history = folders::state().map(|folder| folder.join("bbl/history"));
        if let Some(path) = &history {
            let _ = editor.load_history(path);
        }
        Some(Editor { editor, history, console: console.clone() })
    }

    /// Adds an entry to the history. It is saved at once, so that it survives however the process ends.
    pub fn remember(&mut self, entry: &str) {
        if self.editor.add_history_entry(entry).unwrap_or(false)
            && let Some(path) = &self.history
        {
            if let Some(folder) = path.parent() {
                let _ = folders::create(folder);
            }
            let _ = self.editor.append_history(path);
        }
    }

    /// Lets the user edit a line. If several are pasted, it returns the first and leaves the rest as type-ahead.
    /// `prompt` is the same text twice, plain and coloured.
    pub fn line(&mut self, prompt: (&str, &str), language: Language) -> Line {
        let console = self.console.clone();
        let Some(start) = console.type_ahead.unfinished_line() else {
            say(&format!("{}\n", prompt.1));
            return Line::End;
        };
        if let Some(assistant) = self.editor.helper_mut() {
            assistant.language = language;
        }
        let text = match self.editor.readline_with_initial(&prompt, (&start, "")) {
            Ok(text) => text + "\n",
            Err(ReadlineError::Interrupted) => return Line::Cancelled,
            Err(ReadlineError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => return Line::Cancelled,
            Err(_) => return Line::End,
        };
        console.type_ahead.add(&text, true);
        let mut unread = self.unread().into_bytes();
        // Whole lines mean a paste, and the rest of it may still be on its way.
        if unread.contains(&b'\n') {
            let keys = Keys::open();
            unread.extend(std::iter::from_fn(|| keys.read_within(PASTE_GAP)).take_while(|key| *key != CONTROL_D));
        }
        console.type_ahead.add(&decode_text(&unread).replace('\r', "\n"), false);
        console.type_ahead.line("").map_or(Line::Cancelled, Line::Text)
    }

    /// The keys that rustyline has read into its buffer beyond the end of the line.
    ///
    /// It has no call that returns them. So it is made to edit another line, which is drawn nowhere and ends when
    /// there are no more keys, while a [`Recorder`] takes each key.
    fn unread(&mut self) -> String {
        if !self.console.can_draw {
            return String::new();
        }
        let text = Arc::<Mutex<String>>::default();
        self.editor.bind_sequence(Event::Any, EventHandler::Conditional(Box::new(Recorder(text.clone()))));
        terminal::without_output_or_waiting(|| _ = self.editor.readline(""));
        self.editor.unbind_sequence(Event::Any);
        std::mem::take(&mut text.lock())
    }
}
