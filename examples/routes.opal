% Routes of an even number of legs: or-parallel, with answers reported while longer ones are sought.

even_route(From, To) <- leg(From, Stop) & leg(Stop, To).
even_route(From, To) <- leg(From, Stop) & leg(Stop, Next) & even_route(Next, To).

leg(harbour, market).  leg(harbour, mill).   leg(market, church).  leg(mill, church).
leg(mill, bridge).     leg(church, bridge).  leg(church, school).  leg(bridge, school).
leg(bridge, castle).   leg(school, castle).
