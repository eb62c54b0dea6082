% Debugging.
%
% These are all written in Rust, so this module has only their documentation.

:- module(debugger, []).

%! trace
%! notrace
%  Starts or stops showing every call.

%! debug
%! nodebug
%  Starts or stops watching for spy points.

%! spy(Names)
%! nospy(Names)
%! nospyall
%  Sets or removes spy points, where a run starts to trace. Each is a name or an indicator.

%! leash(Ports)
%  Chooses where the debugger waits for a key: `call`, `exit`, `redo`, `fail`, `exception`, `all` or `none`. `+Port` and
%  `-Port` add and remove.
