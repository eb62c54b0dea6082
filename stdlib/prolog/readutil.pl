% Reading lines and whole files.

:- module(readutil, [read_stream_to_codes/2, read_file_to_string/3, read_file_to_codes/3, read_file_to_terms/3]).

%! read_line_to_string(Stream, String)
%! read_line_to_codes(Stream, Codes)
%  Reads a line, without its end. After the last line it gives `end_of_file`.

%! read_line_to_codes(Stream, Codes, Tail)
%  Reads a line with its end, into a list that ends in `Tail`. At the end of the stream, `Tail` is `[]`.

%! read_stream_to_codes(Stream, Codes)
%! read_stream_to_codes(Stream, Codes, Tail)
%  Reads the rest of a stream.
read_stream_to_codes(Stream, Codes) :-
    read_stream_to_codes(Stream, Codes, []).

%! read_file_to_string(File, String, Options)
%! read_file_to_codes(File, Codes, Options)
%! read_file_to_terms(File, Terms, Options)
%  Reads a whole file. The options are those of `open/4` and `absolute_file_name/3`; `tail(Tail)` for the end of the
%  list; and for terms those of `read_term/3`.
read_file_to_string(File, String, Options) :-
    tail_of(Options, Tail, Others),
    with_file(File, Others, Stream, read_string(Stream, _, Text)),
    (   Tail == []
    ->  String = Text
    ;   '$string_codes'(Text, Codes, Tail),
        '$convert'(string, Codes, String)
    ).

read_file_to_codes(File, Codes, Options) :-
    tail_of(Options, Tail, Others),
    with_file(File, Others, Stream, read_stream_to_codes(Stream, Codes, Tail)).

read_file_to_terms(File, Terms, Options) :-
    tail_of(Options, Tail, Others),
    partition(is_one_of([
        syntax_errors, double_quotes, back_quotes, module, variable_names, variables, singletons, term_position
    ]), Others, Reading, Opening),
    with_file(File, Opening, Stream, read_terms(Stream, Reading, Own, Tail)),
    Terms = Own.

read_terms(Stream, Options, Terms, Tail) :-
    read_term(Stream, Term, Options),
    (   Term == end_of_file
    ->  Terms = Tail
    ;   Terms = [Term|Rest],
        read_terms(Stream, Options, Rest, Tail)
    ).

tail_of(Options, Tail, Others) :-
    must_be(list, Options),
    (   selectchk(tail(Tail), Options, Others)
    ->  true
    ;   Tail = [],
        Others = Options
    ).

:- meta_predicate with_file(+, +, -, 0).
with_file(File, Options, Stream, Goal) :-
    setup_call_cleanup(open_to_read(File, Options, Stream), Goal, close(Stream)).

% As `open/4`, for a file that may have to be looked for. Its stream can be read as text even if it is binary.
open_to_read(File, Options, Stream) :-
    must_be(list, Options),
    partition(is_one_of([extensions, file_type, relative_to, access, file_errors, expand]), Options, Finding, Others),
    (   ( Finding \== [] ; compound(File), File \= [_|_], File \= pipe(_) )
    ->  append(Finding, [access(read)], Search),
        absolute_file_name(File, Path, Search)
    ;   Path = File
    ),
    (   selectchk(type(binary), Others, Rest)
    ->  Opening = [encoding(octet)|Rest]
    ;   Opening = Others
    ),
    open(Path, read, Stream, Opening).

is_one_of(Names, Option) :-
    compound(Option),
    functor(Option, Name, 1),
    memberchk(Name, Names).
