% Reading.
%
% These are all written in Rust, so this module has only their documentation.

:- module(reading, []).

%! read(Term)
%! read(Stream, Term)
%  Reads a term that ends in a full stop, or gives `end_of_file`.

%! read_term(Term, Options)
%! read_term(Stream, Term, Options)
%  Reads with the options `variables`, `variable_names`, `singletons`, `term_position`, `double_quotes`, `module` and
%  `syntax_errors`.

%! get_char(Char)
%! get_char(Stream, Char)
%! peek_char(Char)
%! peek_char(Stream, Char)
%  Takes the next character, or only looks at it.

%! get_code(Code)
%! get_code(Stream, Code)
%! peek_code(Code)
%! peek_code(Stream, Code)
%  The same for its code, which is -1 at the end.

%! get_byte(Byte)
%! get_byte(Stream, Byte)
%! peek_byte(Byte)
%! peek_byte(Stream, Byte)
%  The same for a binary stream.

%! at_end_of_stream
%! at_end_of_stream(Stream)
%  Whether there is nothing left to read.
