DROP PROCEDURE roadknn_define;
