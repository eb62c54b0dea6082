% Finding files.
%
% A name such as data(towns) is looked for in each folder that the program's `file_search_path(data, Folder)` gives.

:- module(file_search, [absolute_file_name/2, absolute_file_name/3, file_search_path/2, exists_source/1]).

%! file_search_path(Alias, Folder)
%  Add clauses to this so that the file name `Alias(Name)` means Name in that folder, which may itself have an alias.
file_search_path(temp, Folder) :-
    (   getenv('TMPDIR', Own)
    ->  Folder = Own
    ;   Folder = '/tmp'
    ).

%! absolute_file_name(Name, Path)
%! absolute_file_name(Name, Path, Options)
%  The full path for a name. The options are `extensions`, `file_type`, `access`, `relative_to`, `file_errors`,
%  `solutions` and `expand`.
absolute_file_name(Name, Path) :-
    working_directory(Here, Here),
    absolute_file_name(Name, Path, [relative_to(Here)]).

absolute_file_name(Name, Options, Path) :-
    var(Path),
    is_list(Options),
    !,
    absolute_file_name(Name, Path, Options).
absolute_file_name(Name, Path, Options) :-
    must_be(list, Options),
    must_be(ground, Name-Options),
    '$must_end'([/], Name),
    forall(member(Option, Options), known_option(Option)),
    findall(Own, matching(Name, Options, Own), Found),
    (   Found == []
    ->  option(file_errors(error), Options, error),
        existence_error(source_sink, Name)
    ;   option(solutions(all), Options)
    ->  list_to_set(Found, Paths),
        member(Path, Paths)
    ;   Found = [Path|_]
    ).

known_option(Option) :-
    (   ( Option = (Key = _) ; functor(Option, Key, 1) ),
        memberchk(Key, [extensions, file_type, access, relative_to, file_errors, solutions, expand])
    ->  true
    ;   domain_error(absolute_file_name_option, Option)
    ).

matching(Name, Options, Path) :-
    option(file_type(Type), Options, txt),
    option(access(Access), Options, none),
    extensions(Type, Options, Extensions),
    place(Name, 0, Pattern),
    (   option(expand(true), Options)
    ->  expand_file_name(Pattern, Places),
        member(Place, Places)
    ;   Place = Pattern
    ),
    base(Place, Options, Base),
    joined(Base, Place, Stem),
    member(Extension, Extensions),
    file_name_extension(Stem, Extension, Path),
    is_fit(Type, Access, Path).

extensions(Type, Options, Extensions) :-
    option(extensions(Given), Options, []),
    (   memberchk(Type, [prolog, source])
    ->  append(Given, [pl, prolog, ''], Extensions)
    ;   memberchk(Type, [txt, regular, directory])
    ->  (   Given == []
        ->  Extensions = ['']
        ;   Extensions = Given
        )
    ;   domain_error(file_type, Type)
    ).

is_fit(Type, Access, Path) :-
    (   Type == directory
    ->  exists_directory(Path)
    ;   Access == none
    ->  true
    ;   \+ exists_directory(Path)
    ),
    (   is_list(Access)
    ->  maplist(access_file(Path), Access)
    ;   access_file(Path, Access)
    ).

% Each folder that a relative path may start from.
base(Place, _, /) :-
    is_absolute_file_name(Place),
    !.
base(_, Options, Base) :-
    option(relative_to(Given), Options),
    !,
    working_directory(Here, Here),
    joined(Here, Given, Own),
    (   exists_directory(Own)
    ->  Base = Own
    ;   file_directory_name(Own, Base)
    ).
base(_, _, Base) :-
    (   '$load_context'(context(_, _, _, File, _)),
        File \== user,
        file_directory_name(File, Base)
    ;   working_directory(Base, Base)
    ).

% The absolute path, without `.` and `..`, for a path that starts from an absolute Base.
joined(Base, Path, Whole) :-
    (   is_absolute_file_name(Path)
    ->  atomic_list_concat([Path], Long)
    ;   atomic_list_concat([Base, /, Path], Long)
    ),
    atomic_list_concat(Steps, /, Long),
    foldl(step, Steps, [], Backwards),
    reverse(Backwards, Kept),
    atomic_list_concat(Kept, /, Inner),
    atom_concat(/, Inner, Whole).

step(Step, Before, After) :-
    (   memberchk(Step, ['', '.'])
    ->  After = Before
    ;   Step \== '..'
    ->  After = [Step|Before]
    ;   Before = [_|After]
    ->  true
    ;   After = []
    ).

% Each path that a name stands for. Depth counts the aliases so far, so that one that leads to itself is given up.
place(Name, Depth, Place) :-
    (   has_alias(Name, Alias, Rest)
    ->  Depth < 20,
        Deeper is Depth + 1,
        folder_for(Alias, Folder),
        place(Folder, Deeper, Front),
        place(Rest, Deeper, Back),
        atomic_list_concat([Front, /, Back], Place)
    ;   Name = Folder/Last
    ->  place(Folder, Depth, Front),
        atomic_list_concat([Front, /, Last], Place)
    ;   '$convert'(atom, Name, Place)
    ).

has_alias(Name, Alias, Rest) :-
    compound(Name),
    compound_name_arguments(Name, Alias, [Rest]).

folder_for(Alias, Folder) :-
    (   '$has_own'(user:file_search_path(_, _)),
        call(user:file_search_path(Alias, Folder))
    ;   Alias == library,
        '$has_own'(user:library_directory(_)),
        call(user:library_directory(Folder))
    ;   file_search_path(Alias, Folder)
    ).

% For the loader: the path of a source whose name has an alias of the program's, or else that name.
source(Name, File) :-
    (   has_alias(Name, _, _),
        ground(Name),
        acyclic_term(Name),
        place(Name, 0, Place),
        '$find_source'(Place, Found)
    ->  File = Found
    ;   has_alias(Name, Alias, _),
        Alias \== library
    ->  existence_error(source_sink, Name)
    ;   File = Name
    ).

%! exists_source(File)
%  Whether there is such a file, or such a library, to load.
exists_source(Name) :-
    must_be(ground, Name),
    catch(source(Name, File), error(existence_error(_, _), _), fail),
    (   File = library(Library)
    ->  (   loading:is_built_in(Library)
        ->  true
        ;   catch('$open_source'(user:File, once, _, _), error(existence_error(_, _), _), fail)
        )
    ;   '$find_source'(File, _)
    ).
