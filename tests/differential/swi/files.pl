% Files, directories and commands.

:- include('../showing').

members(Options, Sorted) :-
    findall(Path, directory_member(w, Path, Options), Paths),
    msort(Paths, Sorted).

case(( make_directory(w), make_directory_path('w/d/e'),
    forall(member(F, ['w/a.txt', 'w/b.pl', 'w/.h', 'w/d/x.pl', 'w/d/e/y.txt']), make_file(F, abc)) )).
case(shows([B, D], ( member(P, ['/a/b/', /, a, '', 'a/', '/a', 'a//b', '//a', "a/b", `a/b`]), file_base_name(P, B),
    file_directory_name(P, D) ))).
case(file_base_name(a/b, _)).
case(file_base_name(_, _)).
case(( member(N, ['a.b.c', '.a', 'a.', 'a.b/c', a, "x.y"]), file_name_extension(_, _, N) )).
case(( member(B-E, [a-pl, a-'.pl', 'a.pl'-pl, a-'', 'a.PL'-pl]), file_name_extension(B, E, _) )).
case(( member(E, [pl, '.pl', txt, '', "pl"]), file_name_extension(_, E, 'a.pl') )).
case(file_name_extension(a, _, _)).
case(( member(P, ['/a', a, "/a"]), is_absolute_file_name(P) )).
case(( prolog_to_os_filename(_, a), prolog_to_os_filename(b, _) )).
case(( member(P, ['a*', '?b?', '*[a-c]', '{x,a{b,c}}c', 'a\\*', '**c', '[!a]*', b]), wildcard_match(P, abc) )).
case(wildcard_match("A*", ab, [case_sensitive(false)])).
case(wildcard_match("a[", ab)).
case(wildcard_match("a{", ab)).
case(( member(P, ['w/*', none, 'no*', 'w/*.{pl,txt}', 'w/*/*/*', 'w/.h*', './w/?.pl']), expand_file_name(P, _) )).
case(( setenv('BBL_CASE', w), expand_file_name('$BBL_CASE/d', _), unsetenv('BBL_CASE'),
    \+ getenv('BBL_CASE', _) )).
case(expand_file_name('$BBL_NOT_SET', _)).
case(( member(D-F, [a-b, 'a/'-b, a-'/b', "a"-"b", (/)-b]), directory_file_path(D, F, _) )).
case(directory_file_path('.', b, _)).
case(( member(D-F, [_-_, a-_, _-'b/c']), directory_file_path(D, F, 'a/b/c') )).
case(( member(P-F, ['/a/b/c'-'/a/d/e', '/a/b'-'/a/b', '/a/b/c'-'/a/', 'w/a'-'w/d/x']), relative_file_name(P, F, _) )).
case(relative_file_name(_, '/a/d/e', '../b')).
case(( exists_directory("w"), \+ exists_directory('w/a.txt'), exists_file('w/a.txt'), \+ exists_file(w) )).
case(exists_file(f(x))).
case(( member(M, [read, write, append, exist, execute, none]), access_file(missing, M) )).
case(access_file(w, foo)).
case(( same_file('w/a.txt', 'w/d/../a.txt'), \+ same_file('w/a.txt', 'w/b.pl') )).
case(size_file('w/a.txt', _)).
case(size_file(missing, _)).
case(shows(done, ( set_time_file('w/a.txt', [], [modified(1000.0)]), set_time_file('w/a.txt', [modified(T)], []),
    T =:= 1000 ))).
case(time_file('w/a.txt', _)).
case(time_file(missing, _)).
case(shows(Sorted, ( directory_files('w/d', Names), msort(Names, Sorted) ))).
case(directory_files(missing, _)).
case(directory_member('w/d/e', _, [])).
case(members([recursive(true)], _)).
case(members([recursive(true), extensions([pl])], _)).
case(members([recursive(true), exclude_directory(e), hidden(false), exclude('a*')], _)).
case(members([recursive(true), file_type(directory)], _)).
case(members([matches('*.txt'), access(read)], _)).
case(shows(done, ( working_directory(Old, w), exists_file('a.txt'), chdir(Old), working_directory(New, New),
    New == Old ))).
case(working_directory(_, missing)).
case(make_directory(w)).
case(delete_directory(w)).
case(delete_file(missing)).
case(rename_file(missing, other)).
case(( copy_file('w/a.txt', c), rename_file(c, d), copy_file(d, 'w/d'), delete_file(d),
    read_file_to_string('w/d/d', _, []) )).
case(( chmod('w/b.pl', +x), access_file('w/b.pl', execute), chmod('w/b.pl', urw), \+ access_file('w/b.pl', execute) )).
case(( copy_directory(w, v), exists_file('v/d/e/y.txt'), delete_directory_contents(v), delete_directory(v) )).
case(shows(T, ( make_directory(v), link_file('../w', 'v/l', symbolic), read_link('v/l', T, _),
    delete_directory_and_contents(v), exists_file('w/a.txt') ))).
case(shows(done, ( tmp_file(a, F), tmp_file(a, G), F \== G, \+ exists_file(F) ))).
case(shows(N, ( tmp_file_stream(utf8, F, S), write(S, é), close(S), size_file(F, N) ))).
case(shows(E, ( tmp_file_stream(F, S, [extension(txt)]), close(S), file_name_extension(_, E, F) ))).
case(( shell('exit 3', _), \+ shell('exit 1'), setenv('BBL_CASE', 7), shell('exit $BBL_CASE', _), shell(true) )).
