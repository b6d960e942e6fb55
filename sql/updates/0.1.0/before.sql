-- From 0.1.0: what has to happen before the functions and views are defined anew.

-- These two gain arguments, which CREATE OR REPLACE cannot do. after.sql finishes the exchange.
ALTER FUNCTION roadknn_register_network(regclass, text, text, text, text, text, text, text, boolean,
                                        jsonb, jsonb, float8, integer)
    RENAME TO roadknn_register_network_0_1;
ALTER FUNCTION roadknn_register_pois(regclass, text, text, text, text, text, text, jsonb)
    RENAME TO roadknn_register_pois_0_1;

