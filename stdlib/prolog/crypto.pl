% Digests by any algorithm.

:- module(crypto, [crypto_data_hash/3, hex_bytes/2]).

%! crypto_data_hash(Text, Hash, Options)
%  The digest of a text, in hexadecimal digits. The options are `algorithm`, such as `md5` or the default `sha256`,
%  `encoding` and `hmac(Key)`.
crypto_data_hash(Text, Hash, Options) :-
    option(algorithm(Algorithm), Options, sha256),
    option(encoding(Encoding), Options, utf8),
    ignore(Algorithm = sha256),
    (   option(hmac(Key), Options)
    ->  '$hmac'(Algorithm, Encoding, Key, Text, hex, Hash)
    ;   '$digest'(Algorithm, Encoding, Text, hex, Hash)
    ).

%! hex_bytes(Hex, Bytes)
%  Converts between a text of hexadecimal digits and a list of bytes.
hex_bytes(Hex, Bytes) :-
    (   var(Hex)
    ->  must_be(list(between(0, 255)), Bytes),
        hash_atom(Bytes, Hex)
    ;   string_codes(Hex, Codes),
        bytes(Codes, Own)
    ->  Bytes = Own
    ;   domain_error(hex_encoding, Hex)
    ).

bytes([], []).
bytes([First, Second|Codes], [Byte|Bytes]) :-
    code_type(First, xdigit(High)),
    code_type(Second, xdigit(Low)),
    Byte is 16 * High + Low,
    bytes(Codes, Bytes).
