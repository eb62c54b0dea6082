% Colours a hub and the four districts round it: and-parallel wherever two borders share no district.

districts(Hub, North, East, South, West) <-
    border(North, East) & border(South, West) & border(East, South) & border(West, North) &
    border(Hub, North) & border(Hub, East) & border(Hub, South) & border(Hub, West).

border(One, Other) <- paint(One) & paint(Other) & One \== Other.

paint(ochre).  paint(teal).  paint(plum).  paint(moss).
