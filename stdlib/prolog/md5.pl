% MD5 digests.

:- module(md5, [md5_hash/3]).

%! md5_hash(Text, Hash, Options)
%  The MD5 digest of a text, as an atom of hexadecimal digits. The option `encoding` is `utf8` or `octet`.
md5_hash(Text, Hash, Options) :-
    option(encoding(Encoding), Options, utf8),
    '$digest'(md5, Encoding, Text, hex, Hash).
