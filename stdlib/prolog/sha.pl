% SHA digests.

:- module(sha, [sha_hash/3, hmac_sha/4, hash_atom/2]).

%! sha_hash(Text, Bytes, Options)
%  The digest of a text. The `algorithm` is `sha1` unless it is given as `sha224`, `sha256`, `sha384` or `sha512`, and
%  the `encoding` is `utf8` or `octet`.
sha_hash(Text, Bytes, Options) :-
    option(algorithm(Algorithm), Options, sha1),
    option(encoding(Encoding), Options, utf8),
    must_be_sha(Algorithm),
    '$digest'(Algorithm, Encoding, Text, bytes, Bytes).

%! hmac_sha(Key, Data, Algorithm, Bytes)
%  A digest that only those who know the key can make. Each character of the key and the data is one byte.
hmac_sha(Key, Data, Algorithm, Bytes) :-
    must_be_sha(Algorithm),
    '$hmac'(Algorithm, octet, Key, Data, bytes, Bytes).

must_be_sha(Algorithm) :-
    must_be(atom, Algorithm),
    (   sub_atom(Algorithm, 0, _, _, sha)
    ->  true
    ;   domain_error(algorithm, Algorithm)
    ).

%! hash_atom(Bytes, Atom)
%  The bytes of a digest as hexadecimal digits.
hash_atom(Bytes, Atom) :-
    must_be(list(integer), Bytes),
    foldl(hex_pair, Bytes, Codes, []),
    atom_codes(Atom, Codes).

hex_pair(Byte, Codes, Rest) :-
    between(0, 255, Byte),
    format(codes(Codes, Rest), '~`0t~16r~2|', [Byte]).
