% Saved states.
%
% Saving is written in Rust, so this module has only its documentation.

:- module(saving, []).

%! save_program(File)
%  Saves the whole program, for `bbl --restore File`.
