% The libraries md5, sha and crypto.

:- encoding(utf8).

case(md5_hash(Data, _, Options)) :-
    member(Data, [abc, "é", `abc`, "", "€", 12, f(x), _]),
    member(Options, [[], [encoding(octet)], [encoding(utf8)]]).
case(md5_hash(a, _, [encoding(foo)])).
case(( sha_hash("é", Hash, Options), hash_atom(Hash, _) )) :-
    member(Options, [[], [encoding(octet)], [algorithm(md5)]])
    ;   member(Name, [sha1, sha224, sha256, sha384, sha512]), Options = [algorithm(Name)].
case(hash_atom([256], _)).
case(crypto_data_hash("é", _, Options)) :-
    member(Options, [[], [encoding(octet)], [algorithm(_)], [algorithm(foo)]])
    ;   member(Name, [md5, sha1, sha512]), Options = [algorithm(Name)]
    ;   member(Name, [sha1, sha256, sha512]), Options = [algorithm(Name), hmac(key)].
case(( format(atom(Key), '~200c', [0'k]), crypto_data_hash(a, _, [hmac(Key)]) )).
case(hex_bytes(Hex, Bytes)) :- member(Hex-Bytes, [_-[1, 255], "01Ff"-_, abc-_, zz-_, _-[256]]).
