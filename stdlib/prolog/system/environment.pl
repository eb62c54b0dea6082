% Files, clocks and the environment.
%
% These are all written in Rust, so this module has only their documentation.

:- module(environment, []).

%! exists_file(File)
%  Whether there is such a file.

%! delete_file(File)
%  Deletes a file.

%! get_time(Seconds)
%  The time since 1970.

%! sleep(Seconds)
%  Waits.

%! getenv(Name, Value)
%  The value of an environment variable.
