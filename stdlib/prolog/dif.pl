% Terms that must differ.
%
% dif/2 is written in Rust, so this module has only its documentation.

:- module(dif, []).

%! dif(X, Y)
%  Constrains two terms never to become equal.
