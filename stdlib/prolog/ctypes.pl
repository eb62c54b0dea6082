% Kinds of character code, by their Quintus names.

:- module(ctypes, [
    is_alnum/1, is_alpha/1, is_lower/1, is_upper/1, is_csym/1, is_csymf/1, is_ascii/1, is_cntrl/1, is_graph/1,
    is_print/1, is_punct/1, is_period/1, is_quote/1, is_space/1, is_white/1, is_endfile/1, is_endline/1, is_newline/1,
    is_newpage/1, is_digit/1, is_digit/3, is_paren/2, to_lower/2, to_upper/2, upper_lower/2
]).

%! is_alnum(Code)
%! is_alpha(Code)
%! is_lower(Code)
%! is_upper(Code)
%  Whether a code is a letter or a digit, a letter, a small one, or a capital.
is_alnum(Code) :-
    code_type(Code, alnum).

is_alpha(Code) :-
    code_type(Code, alpha).

is_lower(Code) :-
    code_type(Code, lower).

is_upper(Code) :-
    code_type(Code, upper).

%! is_csym(Code)
%! is_csymf(Code)
%  Whether it may come in a name of C, or first in one.
is_csym(Code) :-
    code_type(Code, csym).

is_csymf(Code) :-
    code_type(Code, csymf).

%! is_ascii(Code)
%! is_cntrl(Code)
%  Whether it is ASCII, or a control character.
is_ascii(Code) :-
    code_type(Code, ascii).

is_cntrl(Code) :-
    code_type(Code, cntrl).

%! is_graph(Code)
%! is_print(Code)
%  Whether it leaves a mark on paper.
is_graph(Code) :-
    code_type(Code, graph).

is_print(Code) :-
    code_type(Code, graph).

%! is_punct(Code)
%! is_period(Code)
%! is_quote(Code)
%  Whether it is punctuation, the end of a sentence, or a quote.
is_punct(Code) :-
    code_type(Code, punct).

is_period(Code) :-
    code_type(Code, period).

is_quote(Code) :-
    code_type(Code, quote).

%! is_space(Code)
%! is_white(Code)
%  Whether it is any layout, or a space or a tab.
is_space(Code) :-
    code_type(Code, space).

is_white(Code) :-
    code_type(Code, white).

%! is_endfile(Code)
%! is_endline(Code)
%! is_newline(Code)
%  Whether it ends a file, ends a line, or is the new line itself.
is_endfile(Code) :-
    code_type(Code, end_of_file).

is_endline(Code) :-
    code_type(Code, end_of_line).

is_newline(Code) :-
    code_type(Code, newline).

%! is_newpage(Code)
%  Whether it is the form feed.
is_newpage(12).

%! is_digit(Code)
%! is_digit(Code, Base, Weight)
%  Whether it is a decimal digit, or a digit in a base up to 36.
is_digit(Code) :-
    code_type(Code, digit).

is_digit(Code, Base, Weight) :-
    (   var(Code)
    ->  nth0(Weight, "0123456789abcdefghijklmnopqrstuvwxyz", Code)
    ;   to_lower(Code, Lower),
        once(nth0(Weight, "0123456789abcdefghijklmnopqrstuvwxyz", Lower))
    ),
    Weight < Base.

%! is_paren(Open, Close)
%  A pair of brackets.
is_paren(Open, Close) :-
    code_type(Open, paren(Close)).

%! to_lower(Code, Lower)
%! to_upper(Code, Upper)
%  A code in lower or in upper case.
to_lower(Code, Lower) :-
    code_type(Code, to_upper(Lower)).

to_upper(Code, Upper) :-
    code_type(Code, to_lower(Upper)).

%! upper_lower(Upper, Lower)
%  The two cases of a letter.
upper_lower(Upper, Lower) :-
    code_type(Upper, upper(Lower)).
