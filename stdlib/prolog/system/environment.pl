% Clocks, commands and the environment.
%
% These are all written in Rust, so this module has only their documentation.

:- module(environment, []).

%! get_time(Seconds)
%  The time since 1970.

%! sleep(Seconds)
%  Waits.

%! getenv(Name, Value)
%  The value of an environment variable.

%! setenv(Name, Value)
%! unsetenv(Name)
%  Sets or removes an environment variable, for `getenv/2` and for the commands that the program runs.

%! shell(Command)
%! shell(Command, Status)
%  Runs a command of the shell and waits for it. The first form fails unless the exit status is 0.
