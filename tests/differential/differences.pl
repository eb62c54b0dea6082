% difference(Reason, Goal, KindOnBbl, KindOnSwipl). The reason is the title of an item in docs/differences.md.

difference(none, none, _, _).
