% Files and directories.

:- module(files, [
    time_file/2, working_directory/2, expand_file_name/2, wildcard_match/3, prolog_to_os_filename/2, tmp_file_stream/3
]).

%! exists_file(File)
%! exists_directory(Directory)
%  Whether there is such a file, or such a directory.

%! access_file(File, Mode)
%  Whether the program may `read`, `write`, `append` to or `execute` a file, or whether it does `exist`.

%! same_file(File1, File2)
%  Whether two names stand for one file.

%! size_file(File, Bytes)
%  The size of a file.

%! time_file(File, Seconds)
%  When a file was last written, as the time since 1970.
time_file(File, Seconds) :-
    '$file_times'(File, _, Seconds, _).

%! delete_file(File)
%  Deletes a file.

%! rename_file(Old, New)
%  Gives a file another name, or moves it.

%! read_link(Link, Text, Target)
%  What a symbolic link holds, and the file to which it leads in the end. It fails for any other file.

%! make_directory(Directory)
%! delete_directory(Directory)
%  Makes a directory, or deletes an empty one.

%! directory_files(Directory, Names)
%  The names of all that a directory holds, with `.` and `..`.

%! working_directory(Old, New)
%! chdir(New)
%  Tells and changes the directory from which file names start. `working_directory(D, D)` only tells it.
working_directory(Old, New) :-
    '$working_directory'(Old),
    (   ( New == Old ; New == '' )
    ->  true
    ;   chdir(New)
    ).

%! file_base_name(Path, Name)
%! file_directory_name(Path, Directory)
%  The part of a path after its last `/`, or the part before it.

%! file_name_extension(Base, Extension, Name)
%  Adds an extension such as `pl` to a name, or takes it off.

%! is_absolute_file_name(Path)
%  Whether a path starts at the root.

%! prolog_to_os_filename(Prolog, System)
%  A file's name as the operating system writes it, which on Unix is the same.
prolog_to_os_filename(Prolog, System) :-
    (   var(Prolog)
    ->  '$file_name'(System, _)
    ;   '$file_name'(Prolog, _)
    ),
    Prolog = System.

%! wildcard_match(Pattern, Text)
%! wildcard_match(Pattern, Text, Options)
%  Whether a text fits a pattern with `*`, `?`, `[a-z]` and `{this,that}`. The one option is `case_sensitive(false)`.
wildcard_match(Pattern, Text, Options) :-
    (   option(case_sensitive(false), Options)
    ->  maplist(in_lower_case, [Pattern, Text], [LowerPattern, LowerText]),
        wildcard_match(LowerPattern, LowerText)
    ;   wildcard_match(Pattern, Text)
    ).

in_lower_case(Text, Lower) :-
    '$file_name'(Text, Atom),
    downcase_atom(Atom, Lower).

%! expand_file_name(Pattern, Files)
%  The files that fit a pattern of `wildcard_match/2`, in order. `~` and `$NAME` are replaced as in a shell. A name with
%  no wildcard is given back even if there is no such file.
expand_file_name(Pattern, Files) :-
    '$file_name'(Pattern, Name),
    atom_codes(Name, Codes),
    (   Codes = [0'~|Rest],
        ( Rest = [] ; Rest = [0'/|_] )
    ->  append("${HOME}", Rest, Whole)
    ;   Whole = Codes
    ),
    phrase(with_values(Expanded), Whole),
    atom_codes(Path, Expanded),
    (   has_wildcard(Path)
    ->  atomic_list_concat(Parts, /, Path),
        findall(File, fitting(Parts, '', File), Found),
        sort(Found, Files)
    ;   Files = [Path]
    ).

with_values(Codes) -->
    (   "$", ( "{", variable_name([C|Cs]), "}" ; variable_name([C|Cs]) )
    ->  {   atom_codes(Name, [C|Cs]),
            (   getenv(Name, Value)
            ->  atom_codes(Value, Own)
            ;   existence_error(variable, Name)
            ),
            append(Own, Rest, Codes)
        },
        with_values(Rest)
    ;   [Code]
    ->  { Codes = [Code|Rest] },
        with_values(Rest)
    ;   { Codes = [] }
    ).

variable_name([Code|Codes]) --> [Code], { code_type(Code, csym) }, !, variable_name(Codes).
variable_name([]) --> [].

has_wildcard(Name) :-
    member(Mark, [*, ?, '[', '{']),
    sub_atom(Name, _, _, _, Mark),
    !.

% File is Start, which is empty or ends in a slash, followed by names that fit the parts.
fitting([Part|Parts], Start, File) :-
    (   has_wildcard(Part)
    ->  atom_concat(Start, '.', Directory),
        exists_directory(Directory),
        access_file(Directory, read),
        directory_files(Directory, Names),
        member(Name, Names),
        ( sub_atom(Name, 0, _, _, '.') -> sub_atom(Part, 0, _, _, '.') ; true ),
        wildcard_match(Part, Name)
    ;   Name = Part
    ),
    atom_concat(Start, Name, Path),
    (   ( Parts == [] ; Parts == [''] )
    ->  access_file(Path, exist),
        File = Path
    ;   atom_concat(Path, /, Next),
        fitting(Parts, Next, File)
    ).

%! tmp_file(Word, File)
%  A new name for a file, with the word in it. Whatever is made under that name is deleted when bbl ends.

%! tmp_file_stream(Encoding, File, Stream)
%! tmp_file_stream(File, Stream, Options)
%  Opens such a file to write. The encoding may also be `text` or `binary`. The options are `encoding` and `extension`.
tmp_file_stream(First, Second, Third) :-
    (   var(First)
    ->  must_be(list, Third),
        option(encoding(Encoding), Third, text),
        option(extension(Extension), Third, ''),
        open_temporary(Encoding, Extension, First, Second)
    ;   open_temporary(First, '', Second, Third)
    ).

open_temporary(Encoding, Extension, File, Stream) :-
    must_be(atom, Encoding),
    (   memberchk(Encoding, [text, binary])
    ->  Option = type(Encoding)
    ;   Option = encoding(Encoding)
    ),
    tmp_file(stream, Base),
    file_name_extension(Base, Extension, File),
    open(File, write, Stream, [Option]).
