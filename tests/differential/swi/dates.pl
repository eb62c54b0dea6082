% Dates and times, without the local time zone.

case(stamp_date_time(Stamp, _, Zone)) :-
    member(Stamp, [1.0e9, -0.25, 1000000000, 1000000000.5, a]),
    member(Zone, ['UTC', 0, 3600]).
case(stamp_date_time(0, _, Zone)) :- member(Zone, [foo, _]).
case(date_time_stamp(Date, _)) :-
    member(Date, [
        date(2006, 14, 214, 25, -3, 1.5, 0, -, -), date(2006, 0, 0, 0, 0, 0, -3600, _, _), foo, date(a, 1, 1), _,
        date(2006, _, 1, 0, 0, 0, 0, -, -), date(1900, 2, 29, 0, 0, 0, 0, -, -)
    ]).
case(format_time(atom(_), [0'%, Letter], date(2001, 9, 9, 13, 6, 40.125, -3600, 'CET', false))) :-
    member(Letter, `aAbBcCdDefFgGVhHIjklmMnpPrRsStTuUwWxXyYzZ+%qE`).
case(format_time(string(_), Format, date(21, 1, 3, 0, 0, 1.1239, 5400, x, -), posix)) :-
    member(Format, ['%:z', '%', '%0f', '%F %G %V %U %W %I %l']).
case(format_time(string(_), '%3f', date(2021, 1, 3, 0, 0, 1.1239, 5400, x, -), posix)).
case(format_time(atom(_), '%F', foo)).
case(format_time(atom(_), '%F', 0, foo)).
case(date_time_value(Key, Date, _)) :-
    member(Date, [date(1, 2, 3, 4, 5, 6, 7, z, true), date(1, 2, 3, 4, 5, 6, 7, -, -), date(1, 2, 3)]),
    member(Key, [_, time_zone, daylight_saving, date, time]).
case(( day_of_the_week(Date, _), day_of_the_year(Date, _) )) :-
    member(Date, [date(2020, 2, 30), date(2020, 12, 31), date(1900, 1, 1)]).
case(parse_time("2006-12-08", _)).
case(parse_time(Text, _, _)) :-
    member(Text, [
        '2006-12-08T17:29:44.5+02:00', '2006-12-08 17:29', '2006-12-08T17', '2006', '2006-W49', '2006W495', '2006-342',
        '2006-13-45', '2006-12-08T17:29:44-02', 'Fri, 08 Dec 2006 15:29:44 +0100', 'Fri, 08 Dec 2006 15:29:00 GMT', foo,
        '20061208', '20061208T172944+0200', '2006-12-08T15:29:00,5Z', '2006-02-31', '2006-12-08T25:00', '2006-12-08T',
        '2006-W49-5T10:00Z', '2008-W01-1', '2009-W01-1', '2006-367', '2006-W54-1', '2006-12-08T1729'
    ]).
