% Input and output that is built on the ISO predicates.

print(Term) :- write_term(Term, [portray(true), numbervars(true), quoted(true)]).
print(Stream, Term) :- write_term(Stream, Term, [portray(true), numbervars(true), quoted(true)]).
display(Term) :- write_term(Term, [ignore_ops(true)]).
tab(N) :- current_output(Stream), tab(Stream, N).
tab(Stream, N) :- Count is N, must_be(integer, Count), Width is max(Count, 0), format(Stream, '~*c', [Width, 32]).
ttyflush :- flush_output(user_output).

format(Sink, Format, Arguments) :-
    ( '$text_sink'(Sink, Kind, Text) -> '$formatted'(Kind, Format, Arguments, Text) ; '$format'(Sink, Format, Arguments) ).

% Writing goes on here if it needs goals to be run. A part that portray/1 prints becomes a variable named by its text.
'$portraying'(Stream, Term, Options) :-
    ( acyclic_term(Term) -> '$portrayed'(Term, Shown, Names, []) ; Shown = Term, Names = [] ),
    append(Options, [portray(false), variable_names(Names)], Plain),
    write_term(Stream, Shown, Plain).

'$portrayed'(Term, Shown, Names, Rest) :-
    (   var(Term) -> Shown = Term, Names = Rest
    ;   findall(Text, with_output_to(atom(Text), user:portray(Term)), [Text]) -> Names = [Text = Shown|Rest]
    ;   '$portrayed_parts'(Term, Shown, Names, Rest)
    ).

% The tails of a list are not offered.
'$portrayed_parts'([First|Others], [Shown|More], Names, Rest) :- !,
    '$portrayed'(First, Shown, Names, Middle),
    ( nonvar(Others), ( Others = [] ; Others = [_|_] ) -> '$portrayed_parts'(Others, More, Middle, Rest) ; '$portrayed'(Others, More, Middle, Rest) ).
'$portrayed_parts'(Term, Shown, Names, Rest) :- Term =.. [Name|Parts], foldl('$portrayed', Parts, Own, Names, Rest), Shown =.. [Name|Own].

% format/3 goes on here, to have the argument at an index made into text by a goal.
'$formatting'(Sink, Format, Arguments, Index, Goal) :-
    ( findall(Text, with_output_to(atom(Text), Goal), [Own]) -> true ; Own = '' ),
    nth0(Index, Arguments, _, Others), nth0(Index, Ready, '$text'(Own), Others),
    format(Sink, Format, Ready).

'$text_sink'(Sink, Kind, Text) :- compound(Sink), Sink =.. [Kind, Text], memberchk(Kind, [atom, string, codes, chars]).

:- meta_predicate with_output_to(+, 0).
with_output_to(Sink, Goal) :-
    ( '$text_sink'(Sink, Kind, Text) -> true ; must_be(nonvar, Sink), domain_error(output_sink, Sink) ),
    current_output(Old),
    setup_call_cleanup(( '$capture'(Stream), set_output(Stream) ), ( once(Goal), '$captured'(Stream, Kind, Own) ), ( set_output(Old), close(Stream) )),
    Text = Own.

stream_property(Stream, Property) :-
    ( \+ Stream \= '$stream'(_) -> true ; atom(Stream), stream_property(_, alias(Stream)) -> true ; domain_error(stream, Stream) ),
    (   \+ \+ memberchk(Property, [input, output, file_name(_), mode(_), alias(_), position(_), end_of_stream(_), eof_action(_), reposition(_), type(_),
                                   bom(_), buffer(_), encoding(_), newline(_)]) -> true
    ;   domain_error(stream_property, Property)
    ),
    '$stream_properties'(All),
    ( atom(Stream) -> memberchk(Own-alias(Stream), All) ; Own = Stream ),
    findall(Own-Property, member(Own-Property, All), Matching),
    member(Own-Property, Matching).

read_line_to_codes(Stream, Codes) :- get_code(Stream, First), ( First =:= -1 -> Codes = end_of_file ; '$line'(First, Stream, Own), Codes = Own ).
read_line_to_string(Stream, Line) :- read_line_to_codes(Stream, Codes), ( Codes == end_of_file -> Line = Codes ; '$convert'(string, Codes, Line) ).

'$line'(Code, Stream, Codes) :- ( ( Code =:= -1 ; Code =:= 10 ) -> Codes = [] ; Codes = [Code|Rest], get_code(Stream, Next), '$line'(Next, Stream, Rest) ).

read_stream_to_codes(Stream, Codes) :- read_stream_to_codes(Stream, Codes, []).
read_stream_to_codes(Stream, Codes, Tail) :- get_code(Stream, Code), ( Code =:= -1 -> Codes = Tail ; Codes = [Code|Rest], read_stream_to_codes(Stream, Rest, Tail) ).
read_file_to_codes(File, Codes, Options) :-
    must_be(list, Options),
    ( selectchk(tail(Tail), Options, Others) -> true ; Tail = [], Others = Options ),
    % A text stream and one of octets differ only in whether bytes can be read from it.
    ( selectchk(type(binary), Others, Rest) -> Opening = [encoding(octet)|Rest] ; Opening = Others ),
    setup_call_cleanup(open(File, read, Stream, Opening), read_stream_to_codes(Stream, Codes, Tail), close(Stream)).
read_file_to_string(File, String, Options) :- read_file_to_codes(File, Codes, Options), '$convert'(string, Codes, String).

% The older, Edinburgh, way.
get0(Code) :- get_code(Code).
get(Code) :- get_code(Next), ( between(0, 32, Next) -> get(Code) ; Code = Next ).
put(Character) :- ( atom(Character) -> put_char(Character) ; Code is Character, put_code(Code) ).
see(File) :- '$stream_for'(File, read, user_input, Stream), set_input(Stream).
tell(File) :- '$stream_for'(File, write, user_output, Stream), set_output(Stream).
append(File) :- '$stream_for'(File, append, user_output, Stream), set_output(Stream).
seeing(Stream) :- current_input(Stream).
telling(Stream) :- current_output(Stream).
seen :- current_input(Stream), close(Stream).
told :- current_output(Stream), close(Stream).

'$stream_for'(File, Mode, User, Stream) :-
    must_be(nonvar, File),
    (   File == user -> Stream = User
    ;   File = '$stream'(_) -> Stream = File
    ;   ( stream_property(Stream, alias(File)) ; stream_property(Stream, file_name(File)), stream_property(Stream, mode(Mode)) ) -> true
    ;   open(File, Mode, Stream)
    ).
