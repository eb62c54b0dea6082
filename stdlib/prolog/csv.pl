% Tables as comma-separated values.

:- module(csv, [
    csv_read_file/2, csv_read_file/3, csv_read_stream/3, csv_read_file_row/3, csv_read_row/3, csv_options/2,
    csv_write_file/2, csv_write_file/3, csv_write_stream/3, csv/3, csv/4
]).

%! csv_read_file(File, Rows)
%! csv_read_file(File, Rows, Options)
%! csv_read_stream(Stream, Rows, Options)
%  Reads a table as a list of terms such as `row(ann, 31)`. The options are those of `csv//2` and `open/4`. In a file
%  whose name ends in `.tsv`, the separator is a tab.
csv_read_file(File, Rows) :-
    csv_read_file(File, Rows, []).

csv_read_file(File, Rows, Options) :-
    file_options(File, Options, Format, Opening),
    phrase_from_file(table(Format, Own), File, Opening),
    Rows = Own.

csv_read_stream(Stream, Rows, Options) :-
    csv_options(Format, Options),
    phrase_from_stream(table(Format, Own), Stream),
    Rows = Own.

%! csv_read_file_row(File, Row, Options)
%  Each row of a file in turn, without keeping them all. The option `line(N)` gives the row's number.
csv_read_file_row(File, Row, Options) :-
    must_be(list, Options),
    select_option(line(Line), Options, Others, _),
    file_options(File, Others, Format, Opening),
    setup_call_cleanup(readutil:open_to_read(File, Opening, In), each_row(In, Format, Line, Row), close(In)).

each_row(Stream, Format, Line, Row) :-
    between(1, inf, Number),
    (   csv_read_row(Stream, Next, Format),
        Next \== end_of_file
    ->  Line = Number,
        Row = Next
    ;   !,
        fail
    ).

%! csv_read_row(Stream, Row, Format)
%! csv_options(Format, Options)
%  Reads one row, or `end_of_file`. The format is made from the options of `csv//2`.
csv_read_row(Stream, Row, Format) :-
    read_line_to_codes(Stream, Codes, Tail),
    (   Codes == []
    ->  Row = end_of_file
    ;   complete_row(Stream, Format, Codes, Tail, Own),
        Row = Own
    ).

% A field in quotes may go on over several lines.
complete_row(Stream, Format, Codes, Tail, Row) :-
    (   var(Tail),
        \+ ( Tail = [], row(Format, _, Codes, _) )
    ->  read_line_to_codes(Stream, Tail, Further),
        complete_row(Stream, Format, Codes, Further, Row)
    ;   Tail = [],
        row(Format, Row, Codes, _)
    ).

csv_options(format(Separator, Quote, Strips, Converts, Case, Name, Arity, Matches, Comment), Options) :-
    must_be(list, Options),
    option(separator(Separator), Options, 0',),
    option(ignore_quotes(Ignores), Options, false),
    option(strip(Strips), Options, false),
    option(convert(Converts), Options, true),
    option(case(Case), Options, preserve),
    option(functor(Name), Options, row),
    option(arity(Arity), Options, _),
    option(match_arity(Matches), Options, true),
    option(skip_header(Comment), Options, []),
    must_be(integer, Separator),
    must_be(list(boolean), [Ignores, Strips, Converts, Matches]),
    must_be(oneof([down, preserve, up]), Case),
    must_be(atom, Name),
    ( Ignores == true -> Quote = none ; Quote = 0'" ).

file_options(File, Options, Format, Opening) :-
    must_be(list, Options),
    (   ( atomic(File) ; is_list(File) ),
        file_name_extension(_, Extension, File),
        downcase_atom(Extension, tsv)
    ->  append(Options, [separator(0'\t)], All)
    ;   All = Options
    ),
    csv_options(Format, All),
    exclude(readutil:is_one_of([
        separator, ignore_quotes, strip, convert, case, functor, arity, match_arity, skip_header
    ]), Options, Opening).

%! csv_write_file(File, Rows)
%! csv_write_file(File, Rows, Options)
%! csv_write_stream(Stream, Rows, Options)
%  Writes a table, with a line for each term.
csv_write_file(File, Rows) :-
    csv_write_file(File, Rows, []).

csv_write_file(File, Rows, Options) :-
    must_be(list, Rows),
    file_options(File, Options, Format, Opening),
    setup_call_cleanup(open(File, write, Stream, Opening), write_rows(Stream, Rows, Format), close(Stream)).

csv_write_stream(Stream, Rows, Options) :-
    must_be(list, Rows),
    csv_options(Format, Options),
    write_rows(Stream, Rows, Format).

write_rows(Stream, Rows, Format) :-
    arg(1, Format, Separator),
    forall(member(Row, Rows), ( written_row(Separator, Row, Codes, []), format(Stream, '~s', [Codes]) )).

%! csv(Rows)//
%! csv(Rows, Options)//
%  Reads a table, or writes it if the rows are given. The options are `separator(Code)`, `functor(Name)`, `arity(N)`,
%  `match_arity(false)`, `convert(false)` to keep numbers as atoms, `strip(true)`, `case(up)` or `case(down)`,
%  `ignore_quotes(true)`, and `skip_header(Start)` for lines of comment at the top.
csv(Rows) -->
    csv(Rows, []).

csv(Rows, Options) -->
    { csv_options(Format, Options) },
    (   { ground(Rows) }
    ->  { must_be(list, Rows), arg(1, Format, Separator) },
        foldl(written_row(Separator), Rows)
    ;   table(Format, Rows)
    ).

table(Format, Rows) -->
    { arg(9, Format, Comment), '$string_codes'(Comment, Start, []) },
    ( { Start == [] } -> [] ; header(Start) ),
    rows(Format, Rows).

header(Start, Codes, Rest) :-
    (   append(Start, Line, Codes)
    ->  rest_of_line(Line, Next),
        header(Start, Next, Rest)
    ;   empty_lines(Codes, Rest)
    ).

rest_of_line --> ( end_of_row -> [] ; [_], rest_of_line ).

empty_lines --> ( ( "\n" ; "\r" ) -> empty_lines ; [] ).

end_of_row --> ( "\n" -> [] ; "\r" -> ( "\n" -> [] ; [] ) ; \+ [_] ).

rows(Format, Rows) -->
    (   \+ [_]
    ->  { Rows = [] }
    ;   row(Format, Row),
        { Rows = [Row|Rest] },
        rows(Format, Rest)
    ).

row(Format, Row) -->
    fields(Format, Fields),
    {   Format = format(_, _, _, _, _, Name, Arity, Matches, _),
        Row =.. [Name|Fields],
        functor(Row, _, Found),
        (   ( Arity = Found ; Matches == false )
        ->  true
        ;   format(atom(Why), 'in the row ~q; the options `separator` and `match_arity` may help', [Fields]),
            throw(error(domain_error(row_arity(Arity), Found), context(_, Why)))
        )
    }.

fields(Format, [Field|Fields]) -->
    { Format = format(Separator, Quote, Strips, Converts, Case, _, _, _, _) },
    (   [Quote]
    ->  quoted(Codes)
    ;   plain(Separator, Whole),
        { Strips == true -> stripped(Whole, Codes) ; Codes = Whole }
    ),
    { value(Converts, Case, Codes, Field) },
    (   [Separator]
    ->  fields(Format, Fields)
    ;   end_of_row,
        { Fields = [] }
    ).

quoted(Codes) -->
    [Code],
    (   ( { Code =\= 0'" } ; [0'"] )
    ->  { Codes = [Code|Rest] },
        quoted(Rest)
    ;   { Codes = [] }
    ).

plain(Separator, Codes) -->
    (   [Code], { Code =\= Separator, Code =\= 0'\n, Code =\= 0'\r }
    ->  { Codes = [Code|Rest] },
        plain(Separator, Rest)
    ;   { Codes = [] }
    ).

stripped(Whole, Codes) :-
    split_string(Whole, "", " \t", [String]),
    string_codes(String, Codes).

value(Converts, Case, Codes, Value) :-
    (   Converts == true,
        Codes = [First|_],
        First =< 0'9
    ->  name(Own, Codes)
    ;   atom_codes(Own, Codes)
    ),
    (   ( Case == preserve ; number(Own) )
    ->  Value = Own
    ;   Case == up
    ->  upcase_atom(Own, Value)
    ;   downcase_atom(Own, Value)
    ).

written_row(Separator, Row) -->
    { Row =.. [_|Fields] },
    written_fields(Fields, Separator),
    "\r\n".

written_fields([], _) --> [].
written_fields([Field|Fields], Separator) -->
    { ( atom(Field) ; string(Field) ) -> atom_codes(Field, Codes) ; number_codes(Field, Codes) },
    (   { member(Code, Codes), memberchk(Code, [Separator, 0'", 0'\n, 0'\r]) }
    ->  [0'"], foldl(written_code, Codes), [0'"]
    ;   codes(Codes)
    ),
    ( { Fields == [] } -> [] ; [Separator] ),
    written_fields(Fields, Separator).

written_code(Code) --> ( { Code =:= 0'" } -> [Code, Code] ; [Code] ).

codes(Codes, List, Rest) :-
    append(Codes, Rest, List).
