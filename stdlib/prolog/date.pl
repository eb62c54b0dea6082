% Dates and times.
%
% A stamp is a number of seconds since 1970 began. A date is `date(Y, M, D)` or
% `date(Y, M, D, Hour, Minute, Second, Offset, Zone, IsSummer)`, whose offset is in seconds west of Greenwich.

:- module(date, [
    format_time/3, format_time/4, date_time_value/3, day_of_the_week/2, day_of_the_year/2, parse_time/2, parse_time/3
]).

%! stamp_date_time(Stamp, Date, Zone)
%  The date and time of a stamp, such as `get_time/1` gives. The zone is `local`, `'UTC'` or an offset.

%! date_time_stamp(Date, Stamp)
%  The stamp of a date, whose fields may overflow, as in day 200 of January. An unbound offset means local time.

%! format_time(Sink, Format, StampOrDate)
%! format_time(Sink, Format, StampOrDate, posix)
%  Writes a time as C's `strftime` does, with `%F` for the date and `%T` for the time of day. Names are in English.
format_time(Sink, Format, Time) :-
    '$time_text'(Format, Time, Text),
    format(Sink, '~a', [Text]).

format_time(Sink, Format, Time, Locale) :-
    must_be(atom, Locale),
    (   Locale == posix
    ->  format_time(Sink, Format, Time)
    ;   domain_error(locale, Locale)
    ).

%! date_time_value(Key, Date, Value)
%  A part of a date of nine fields, such as its `year`, `hour`, `date` or `time`.
date_time_value(year, date(Year, _, _, _, _, _, _, _, _), Year).
date_time_value(month, date(_, Month, _, _, _, _, _, _, _), Month).
date_time_value(day, date(_, _, Day, _, _, _, _, _, _), Day).
date_time_value(hour, date(_, _, _, Hour, _, _, _, _, _), Hour).
date_time_value(minute, date(_, _, _, _, Minute, _, _, _, _), Minute).
date_time_value(second, date(_, _, _, _, _, Second, _, _, _), Second).
date_time_value(utc_offset, date(_, _, _, _, _, _, Offset, _, _), Offset).
date_time_value(time_zone, date(_, _, _, _, _, _, _, Zone, _), Zone) :- Zone \== (-).
date_time_value(daylight_saving, date(_, _, _, _, _, _, _, _, IsSummer), IsSummer) :- IsSummer \== (-).
date_time_value(date, date(Year, Month, Day, _, _, _, _, _, _), date(Year, Month, Day)).
date_time_value(time, date(_, _, _, Hour, Minute, Second, _, _, _), time(Hour, Minute, Second)).

%! day_of_the_week(Date, N)
%! day_of_the_year(Date, N)
%  The number of `date(Y, M, D)` in its week or its year. Monday is 1, and so is the first of January.
day_of_the_week(Date, N) :-
    day_number('%u', Date, N).

day_of_the_year(Date, N) :-
    day_number('%j', Date, N).

day_number(Format, date(Year, Month, Day), N) :-
    '$time_text'(Format, date(Year, Month, Day, 0, 0, 0, 0, -, -), Text),
    number_string(N, Text).

%! parse_time(Text, Stamp)
%! parse_time(Text, Format, Stamp)
%  Reads a time in the format `iso_8601`, as `2006-12-08T15:29Z`, or `rfc_1123`, as `Fri, 08 Dec 2006 15:29:44 GMT`.
parse_time(Text, Stamp) :-
    parse_time(Text, _, Stamp).

parse_time(Text, Format, Stamp) :-
    string_codes(Text, Codes),
    phrase(written_time(Format, date(Year, Month, Day), time(Hour, Minute, Second), Offset), Codes),
    !,
    date_time_stamp(date(Year, Month, Day, Hour, Minute, Second, Offset, -, -), Stamp).

written_time(iso_8601, Date, Time, Offset) -->
    digits(4, 0, 9999, Year), day_in(Year, Date),
    (   ( "T" ; " " ), clock(Time), ( offset(Offset) ; { Offset = 0 } )
    ;   { Time = time(0, 0, 0), Offset = 0 }
    ).
written_time(rfc_1123, date(Year, Month, Day), time(Hour, Minute, Second), Offset) -->
    short_name(['Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat', 'Sun'], _), ", ", digits(2, 1, 31, Day), " ",
    short_name(['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'], Month), " ",
    digits(4, 0, 9999, Year), " ", digits(2, 0, 24, Hour), ":", digits(2, 0, 59, Minute), ":", digits(2, 0, 60, Second),
    " ", ( ( "GMT" ; "UTC" ), { Offset = 0 } ; offset(Offset) ).

day_in(Year, date(Year, Month, Day)) -->
    ( "-", digits(2, 1, 12, Month), "-" ; digits(2, 1, 12, Month) ), digits(2, 1, 31, Day).
day_in(Year, date(Year, Month, 1)) -->
    "-", digits(2, 1, 12, Month).
day_in(Year, date(Year, 1, Day)) -->
    "-", digits(3, 1, 366, Day).
% The first week is the one that holds the fourth of January.
day_in(Year, date(Year, 1, Day)) -->
    ( "-W", digits(2, 1, 53, Week), "-" ; "W", digits(2, 1, 53, Week) ), digits(1, 1, 7, Weekday),
    { day_of_the_week(date(Year, 1, 4), Fourth), Day is 4 - Fourth + 7 * (Week - 1) + Weekday }.

clock(time(Hour, Minute, Second)) -->
    digits(2, 0, 24, Hour),
    (   colon, digits(2, 0, 59, Minute),
        (   colon, digits(2, 0, 60, Whole),
            ( ( "." ; "," ), fraction(Fraction), { Second is Whole + Fraction } ; { Second = Whole } )
        ;   { Second = 0 }
        )
    ;   { Minute = 0, Second = 0 }
    ).

fraction(Fraction) -->
    digits(1, 0, 9, First), ( fraction(Rest) -> [] ; { Rest = 0 } ), { Fraction is (First + Rest) / 10.0 }.

offset(0) --> "Z".
offset(Offset) -->
    ( "+", { Sign = -60 } ; "-", { Sign = 60 } ), digits(2, 0, 24, Hours),
    ( colon, digits(2, 0, 59, Minutes) ; { Minutes = 0 } ),
    { Offset is Sign * (60 * Hours + Minutes) }.

colon --> ( ":" -> [] ; [] ).

short_name(Names, N) --> [A, B, C], { atom_codes(Name, [A, B, C]), nth1(N, Names, Name) }.

% A number between two bounds, written with so many digits.
digits(Count, Low, High, Value, Codes, Rest) :-
    length(Digits, Count),
    append(Digits, Rest, Codes),
    forall(member(Digit, Digits), code_type(Digit, digit)),
    number_codes(Value, Digits),
    between(Low, High, Value).
