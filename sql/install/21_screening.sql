CREATE OR REPLACE FUNCTION roadknn_screen_row() RETURNS trigger AS 'MODULE_PATHNAME' LANGUAGE C;
COMMENT ON FUNCTION roadknn_screen_row IS 'screens what a restore, a subscription or a DELETE does to the tables of roadknn';

CREATE OR REPLACE TRIGGER screen BEFORE INSERT OR UPDATE OR DELETE ON roadknn_registrations
    FOR EACH ROW EXECUTE FUNCTION roadknn_screen_row();
ALTER TABLE roadknn_registrations ENABLE ALWAYS TRIGGER screen;

CREATE OR REPLACE TRIGGER screen BEFORE INSERT OR UPDATE OR DELETE ON roadknn_changes
    FOR EACH ROW EXECUTE FUNCTION roadknn_screen_row();
ALTER TABLE roadknn_changes ENABLE ALWAYS TRIGGER screen;

CREATE OR REPLACE TRIGGER screen BEFORE INSERT OR UPDATE OR DELETE ON roadknn_orders
    FOR EACH ROW EXECUTE FUNCTION roadknn_screen_row();
ALTER TABLE roadknn_orders ENABLE ALWAYS TRIGGER screen;

