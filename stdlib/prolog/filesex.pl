% Paths, and whole trees of files.

:- module(filesex, [
    directory_file_path/3, relative_file_name/3, directory_member/3, make_directory_path/1, copy_file/2,
    copy_directory/2, delete_directory_and_contents/1, delete_directory_contents/1, set_time_file/3, chmod/2
]).

%! directory_file_path(Directory, File, Path)
%  Joins a directory and a file's name into a path, or takes a path apart.
directory_file_path(Directory, File, Path) :-
    (   nonvar(Directory), nonvar(File)
    ->  '$file_name'(File, Name),
        (   ( is_absolute_file_name(Name) ; '$file_name'(Directory, '.') )
        ->  Path = Name
        ;   with_slash(Directory, Start),
            atom_concat(Start, Name, Path)
        )
    ;   '$file_name'(Path, Whole),
        (   nonvar(Directory)
        ->  with_slash(Directory, Start),
            atom_concat(Start, File, Whole)
        ;   nonvar(File)
        ->  '$file_name'(File, Name),
            atom_concat(Start, Name, Whole),
            (   Start == (/)
            ->  Directory = Start
            ;   atom_concat(Directory, /, Start)
            )
        ;   file_directory_name(Whole, Directory),
            file_base_name(Whole, File)
        )
    ).

with_slash(Directory, Start) :-
    '$file_name'(Directory, Name),
    (   sub_atom(Name, _, _, 0, /)
    ->  Start = Name
    ;   atom_concat(Name, /, Start)
    ).

%! relative_file_name(Path, From, Relative)
%  The way to a path from the directory of the file `From`. Either `Path` or `Relative` must be given.
relative_file_name(Path, From, Relative) :-
    with_slash(From, Slashed),
    (   '$file_name'(From, Slashed)
    ->  Directory = Slashed
    ;   file_directory_name(From, Directory)
    ),
    (   nonvar(Path)
    ->  maplist(steps, [Path, From, Directory], [Steps, FromSteps, Start]),
        (   Steps == FromSteps
        ->  Relative = '.'
        ;   way(Start, Steps, Way),
            atomic_list_concat(Way, /, Relative)
        )
    ;   directory_file_path(Directory, Relative, Joined),
        steps(Joined, Steps),
        atomic_list_concat(Steps, /, Rest),
        atom_concat(/, Rest, Path)
    ).

% The names that lead from the root to a path.
steps(Path, Steps) :-
    working_directory(Here, Here),
    directory_file_path(Here, Path, Absolute),
    atomic_list_concat(Parts, /, Absolute),
    foldl(step, Parts, [], Reversed),
    reverse(Reversed, Steps).

step(Part, Before, After) :-
    (   ( Part == '' ; Part == '.' )
    ->  After = Before
    ;   Part == '..'
    ->  ( Before = [_|After] -> true ; After = [] )
    ;   After = [Part|Before]
    ).

way([Step|Start], [Step|Steps], Way) :- !,
    way(Start, Steps, Way).
way(Start, Steps, Way) :-
    findall('..', member(_, Start), Way, Steps).

%! directory_member(Directory, Path, Options)
%  Each file and directory in a directory. The options are `recursive`, `follow_links`, `hidden`, `extensions`,
%  `file_type`, `access`, `matches`, `exclude`, `exclude_directory` and `file_errors`.
directory_member(Directory, Path, Options) :-
    must_be(list, Options),
    member_below(Directory, [], Options, Path).

% Above holds the directories on the way here, to which a link must not lead back.
member_below(Directory, Above, Options, Member) :-
    catch(entries(Directory, Names), error(Formal, Context), unreadable(error(Formal, Context), Options)),
    member(Name, Names),
    \+ ( option(hidden(false), Options), sub_atom(Name, 0, _, _, '.') ),
    directory_file_path(Directory, Name, Path),
    (   is_wanted(Name, Path, Options),
        Member = Path
    ;   option(recursive(true), Options),
        exists_directory(Path),
        \+ ( option(exclude_directory(Pattern), Options), wildcard_match(Pattern, Name) ),
        \+ ( option(follow_links(false), Options), read_link(Path, _, _) ),
        \+ ( member(Passed, [Directory|Above]), same_file(Passed, Path) ),
        member_below(Path, [Directory|Above], Options, Member)
    ).

unreadable(Error, Options) :-
    option(file_errors(Action), Options, warning),
    (   Action == error
    ->  throw(Error)
    ;   Action == warning,
        print_message(warning, Error),
        fail
    ).

is_wanted(Name, Path, Options) :-
    file_name_extension(_, Extension, Name),
    forall(option(matches(Pattern), Options), wildcard_match(Pattern, Name)),
    \+ ( option(exclude(Pattern), Options), wildcard_match(Pattern, Name) ),
    forall(option(extensions(Extensions), Options), memberchk(Extension, Extensions)),
    forall(option(file_type(Type), Options), has_file_type(Type, Path, Extension)),
    forall(( option(access(Modes), Options), flatten([Modes], All), member(Mode, All) ), access_file(Path, Mode)).

has_file_type(directory, Path, _) :- !,
    exists_directory(Path).
has_file_type(Type, _, Extension) :-
    memberchk(Type-Extension, [prolog-pl, prolog-prolog, source-pl, source-prolog, executable-so, txt-_]).

entries(Directory, Names) :-
    directory_files(Directory, ['.', '..'|Names]).

%! make_directory_path(Directory)
%  Makes a directory, and any that are missing above it.
make_directory_path(Directory) :-
    (   exists_directory(Directory)
    ->  true
    ;   file_directory_name(Directory, Above),
        ( '$file_name'(Directory, Above) -> true ; make_directory_path(Above) ),
        ensure_directory(Directory)
    ).

ensure_directory(Directory) :-
    (   exists_directory(Directory)
    ->  true
    ;   make_directory(Directory)
    ).

%! copy_file(From, To)
%  Copies a file, to a new name or into a directory.
copy_file(From, To) :-
    (   exists_directory(To)
    ->  file_base_name(From, Name),
        directory_file_path(To, Name, Target)
    ;   Target = To
    ),
    setup_call_cleanup(open(From, read, In, [type(binary)]), copy_into(In, From, Target), close(In)).

copy_into(In, From, Target) :-
    (   same_file(From, Target)
    ->  permission_error(overwrite, file, Target)
    ;   setup_call_cleanup(open(Target, write, Out, [type(binary)]), copy_stream_data(In, Out), close(Out))
    ).

%! copy_directory(From, To)
%  Copies all that one directory holds into another, which is made if need be.
copy_directory(From, To) :-
    entries(From, Names),
    ensure_directory(To),
    forall(member(Name, Names), (
        directory_file_path(From, Name, Source),
        directory_file_path(To, Name, Target),
        ( exists_directory(Source) -> copy_directory(Source, Target) ; copy_file(Source, Target) )
    )).

%! delete_directory_and_contents(Directory)
%! delete_directory_contents(Directory)
%  Deletes all that a directory holds, with or without the directory. A link is deleted, but not what it leads to.
delete_directory_and_contents(Directory) :-
    (   read_link(Directory, _, _)
    ->  delete_file(Directory)
    ;   delete_directory_contents(Directory),
        delete_directory(Directory)
    ).

delete_directory_contents(Directory) :-
    entries(Directory, Names),
    forall(member(Name, Names), (
        directory_file_path(Directory, Name, Path),
        ( exists_directory(Path) -> delete_directory_and_contents(Path) ; delete_file(Path) )
    )).

%! link_file(Old, New, Type)
%  Gives a file a second name, by a `hard` or a `symbolic` link.

%! set_time_file(File, Old, New)
%  Tells and sets the times of a file. Both lists may hold `access(Time)` and `modified(Time)`, and `Old` also
%  `changed(Time)`. A new time may be `now`.
set_time_file(File, Old, New) :-
    must_be(list, Old),
    must_be(list, New),
    '$file_times'(File, Read, Written, Changed),
    maplist(old_time([access(Read), modified(Written), changed(Changed)]), Old),
    (   New == []
    ->  true
    ;   option(changed(_), New)
    ->  permission_error(set, ctime, File)
    ;   get_time(Now),
        option(access(Access), New, Read),
        option(modified(Modified), New, Written),
        maplist(new_time(Now), [Access, Modified], [NewRead, NewWritten]),
        '$set_file_times'(File, NewRead, NewWritten)
    ).

old_time(Times, Time) :-
    memberchk(Time, Times).

new_time(Now, Given, Time) :-
    ( Given == now -> Time = Now ; Time = Given ).

%! chmod(File, Mode)
%  Sets who may use a file. The mode is a number, or a word such as `urw` or `x`; `+Mode` adds rights, and `-Mode` takes
%  them away.
chmod(File, Mode) :-
    must_be(ground, Mode),
    must_be(acyclic, Mode),
    '$file_permissions'(File, Old),
    (   Mode = +Added
    ->  mode_bits(Added, Bits),
        New is Old \/ Bits
    ;   Mode = -Taken
    ->  mode_bits(Taken, Bits),
        New is Old /\ \ Bits
    ;   mode_bits(Mode, New)
    ),
    '$set_file_permissions'(File, New).

mode_bits(Bits, Bits) :- integer(Bits), !.
mode_bits(One + Other, Bits) :- !,
    mode_bits(One, Some),
    mode_bits(Other, More),
    Bits is Some \/ More.
mode_bits(Word, Bits) :-
    memberchk(Word-Bits, [suid-0o4000, sgid-0o2000, svtx-0o1000]),
    !.
mode_bits(Word, Bits) :-
    atom(Word),
    atom_codes(Word, Codes),
    letters([0'u-0o100, 0'g-0o10, 0'o-1], 0, Who, Codes, Rest),
    letters([0'r-4, 0'w-2, 0'x-1], 0, What, Rest, []),
    !,
    ( Who =:= 0 -> Bits is 0o100 * What ; Bits is Who * What ).
mode_bits(Word, _) :-
    domain_error(file_mode, Word).

letters(Values, Before, Bits) -->
    (   [Code], { memberchk(Code-Value, Values) }
    ->  { Next is Before \/ Value },
        letters(Values, Next, Bits)
    ;   { Bits = Before }
    ).
