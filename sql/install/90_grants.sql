-- Only a fresh install runs this, so that an update does not undo a REVOKE.
GRANT SELECT ON roadknn_sources, roadknn_cache TO PUBLIC;

