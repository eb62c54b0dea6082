% Pure input and output.
%
% Programs ask for this library to get the predicates of `pure_input`, which need no importing here.

:- module(pio, []).
