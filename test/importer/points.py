"""roadknn-import points: one sheet saved in many ways, what is ambiguous, and what is wrong."""

import unicodedata
from decimal import Decimal
from typing import Any

from harness import (Outcome, Session, check, db, done_testing, manual_blocks, must_import, refused,
                     run_import, same, says, write)

HEADER = "id,name,zip,lon,lat,sales"
LINES = ["1,Café Müller,01067,7.5063,46.0008,1234.5",
         '2,"Smith, ""Bob""; Sons",04109,-8.512,41.0051,20000',
         "3,Total,80331,7.25,46.5,17.75"]
PLAIN = "\n".join([HEADER, *LINES, ""])
EXPECTED = [(1, "Café Müller", "01067", Decimal("1234.5"), 7.5063, 46.0008),
            (2, 'Smith, "Bob"; Sons', "04109", Decimal("20000"), -8.512, 41.0051),
            (3, "Total", "80331", Decimal("17.75"), 7.25, 46.5)]


def separated_by(separator: str) -> str:
    return PLAIN.replace(",", separator).replace(f"Smith{separator}", "Smith,")


GERMAN = separated_by(";").replace(".", ",")
FORMS: dict[str, str | bytes] = {
    "as it is": PLAIN,
    "UTF-8 with a byte-order mark": PLAIN.encode("utf-8-sig"),
    "Excel's Unicode text": separated_by("\t").replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 BE with a mark": ("\ufeff" + PLAIN).encode("utf-16-be"),
    "UTF-16 without a mark": PLAIN.encode("utf-16-le"),
    "UTF-32": PLAIN.encode("utf-32"),
    "Windows-1252": GERMAN.encode("cp1252"),
    "Mac Roman with CR": PLAIN.replace("\n", "\r").encode("mac-roman"),
    "DOS with Ctrl-Z": PLAIN.replace("\n", "\r\n").encode("cp850") + b"\x1a",
    "decomposed accents": unicodedata.normalize("NFD", PLAIN),
    "mixed line ends, and none at the end": PLAIN.replace("\n", "\r\n", 2).rstrip(),
    "semicolons and decimal commas": GERMAN,
    "thousands points": GERMAN.replace("1234,5", "1.234,5").replace("20000", "20.000"),
    "thousands spaces": GERMAN.replace("1234,5", "1\u00a0234,5").replace("20000", "20 000"),
    "thousands commas": PLAIN.replace("1234.5", '"1,234.5"').replace("20000", '"20,000"'),
    "quoted decimal commas": PLAIN.replace("7.5063,46.0008", '"7,5063","46,0008"'),
    "bars": separated_by("|"),
    "spaces": separated_by("  ").replace("Café Müller", '"Café Müller"'),
    "a space after each comma": separated_by(", "),
    "a sep= line": "sep=;\r\n" + GERMAN,
    "a quoted sep= line after a mark": '\ufeff"sep=$"\n' + separated_by("$"),
    "capitals and spaces in headings": PLAIN.replace(HEADER, " ID ,Name,ZIP,LON ,Lat,Sales"),
    "longer headings": PLAIN.replace("lon,lat", "Longitude (WGS 84),GPS latitude"),
    "x and y": PLAIN.replace("lon,lat", "X,Y"),
    "another order": "lat,sales,name,lon,zip,id\n46.0008,1234.5,Café Müller,7.5063,01067,1\n"
    '41.0051,20000,"Smith, ""Bob""; Sons",-8.512,04109,2\n46.5,17.75,Total,7.25,80331,3\n',
    "title rows": "Shops; with lon, lat\nExported,2026,3\n\n" + PLAIN,
    "padded title rows": "Shops;;;;;\n;;;;;\n" + GERMAN,
    "a row of units": PLAIN.replace("sales\n", "sales\n,,,deg,deg,EUR\n"),
    "rules": PLAIN.replace("sales\n", "sales\n--,----,---,---,---,---\n") + "```",
    "blank rows": "\n" + PLAIN.replace("\n", "\n  \n,,,,,\n"),
    "blank columns": "," + PLAIN.replace("\n", ",\n,"),
    "a totals row": PLAIN + "Total,,,,,21252.25\n",
    "a totals row that sums the coordinates": PLAIN + ",Sum,,6.2443,133.5059,21252.25\n",
    "a note below": PLAIN + "\nSource: our books, March\n",
    "comments": "# shops\n" + PLAIN.replace("2,\"", "# moved, see below\n2,\""),
    "two files in one": "\n".join([HEADER, LINES[0], "\ufeff" + HEADER, *LINES[1:]]),
    "zeros kept by a formula": PLAIN.replace("01067", '="01067"').replace("04109", "'04109"),
    "ids as floats": PLAIN.replace("\n1,", "\n1.0,").replace("\n2,", "\n2.0,"),
    "exponents and a true minus": PLAIN.replace("7.5063", "7.5063E+00").replace("-8", "\u22128"),
    "degrees and minutes": PLAIN.replace("7.25,46.5", "7°15'0\"E,N 46° 30'").replace(
        "-8.512", "8.512° W"),
}


def load(content: str | bytes, *options: str) -> Outcome:
    db.rows("DROP TABLE IF EXISTS shops")
    return run_import("points", write("Shops.csv", content), *options)


def loaded(content: str | bytes, columns: str, *options: str) -> list[tuple[Any, ...]] | str:
    outcome = load(content, *options)
    if outcome.status != 0:
        return outcome.errors
    return db.rows(f"SELECT {columns} FROM shops ORDER BY ctid")


def test_forms() -> None:
    for form, content in FORMS.items():
        same(form, loaded(content, "id, name, zip, sales, ST_X(geom), ST_Y(geom)"), EXPECTED)
    for encoding, name in [("cp1250", "Łódź Śródmieście"), ("cp1251", "Аптека на Тверской"),
                           ("cp1252", "São João – O’Brien"), ("shift_jis", "東京駅のコンビニ")]:
        same(encoding, loaded(f"name,lon,lat\n{name},7,46\n".encode(encoding), "name"), [(name,)])
    says("a guessed code page is shown", load(FORMS["Windows-1252"]).errors,
         "windows-1252", "Café Müller", "--encoding")
    greek = "name,lon,lat\nΩ,7,46\n".encode("cp1253")
    same("--encoding", loaded(greek, "name", "--encoding", "windows-1253"), [("Ω",)])
    same("a clean file gets no warning", load(PLAIN).errors, "")

    sheet, summary = manual_blocks("spreadsheets.md", "text")
    same("the manual's example", must_import("points", write("customers.csv", sheet)), summary)


def test_columns() -> None:
    text = "a\\b\tc\n'); DROP TABLE x; --"
    same("text stays as it is", loaded(f'name,x,y\n"{text}",1,2\n5" pipe,3,4\n\\.,5,6\n', "name"),
         [(text,), ('5" pipe',), ("\\.",)])
    load('Customer No.,"a""; --",geom,xmin,Name,name,,2024,lon,lat\n1,2,3,4,5,6,7,8,9,10\n')
    same("names", db.value("SELECT array_agg(attname::text ORDER BY attnum) FROM pg_attribute "
                           "WHERE attrelid = 'shops'::regclass AND attnum > 0"),
         ["id", "customer_no", "a", "geom_2", "xmin_2", "name", "name_2", "column_7", "_2024",
          "lon", "lat", "geom"])
    same("what a number would spoil stays text",
         loaded("a,b,c,d,e,x,y\n+4512,912 345 678,12E3,12345678901234567890,N/A,1,2\n"
                "+4513,913 000 111,13E4,1,7,1,2\n", "a, b, c, d, e"),
         [("+4512", "912 345 678", "12E3", "12345678901234567890", None),
          ("+4513", "913 000 111", "13E4", "1", 7)])

    gaps = "name,lon,lat\nAnna,,\nBob,7,46\nCleo,N/A,N/A\nDan,7\n"
    same("rows without coordinates stay", loaded(gaps, "id, name, geom IS NULL"),
         [(1, "Anna", True), (2, "Bob", False), (3, "Cleo", True), (4, "Dan", True)])
    same("an added key goes on counting", db.value("INSERT INTO shops (name) VALUES ('E') "
                                                   "RETURNING id"), 5)
    says("and they are counted", load(gaps).errors, "3 rows without coordinates", "line 2")
    twice = "id,lon,lat\n0,7,46\n0,8,47\n"
    same("an id that repeats is no key", loaded(twice, "poi_id, id"), [(1, 0), (2, 0)])
    says("which is said", load(twice).errors, "repeats on line 3", "poi_id")
    says("a text key", load("id,lon,lat\n007,7,46\n7,8,47\n").output, "the key id", "id text")
    says("a column that outranks the geometry", load("vertex_id,lon,lat\n5,7,46\n").errors,
         "by column vertex_id")


def test_ambiguous() -> None:
    bare = "\n".join(LINES)
    refused("no header", load(bare), "no header", "--x")
    same("its first row is kept", loaded(bare, "column_2, ST_X(geom)", "--x", "4", "--y", "5"),
         [(row[1], row[4]) for row in EXPECTED])
    same("columns by number under a header", loaded(PLAIN, "id", "--x", "4", "--y", "5"),
         [(1,), (2,), (3,)])
    same("--no-header skips nothing",
         loaded("Total,,\nb,7,46\n", "column_1", "--no-header", "--x", "2", "--y", "3"),
         [("Total",), ("b",)])
    same("only decimal commas", loaded("7,5;46,25\n", "x, y", "--x", "1", "--y", "2"),
         [(7.5, 46.25)])
    refused("unknown headings", load("a,b,c\nx,7,46\n"), "which columns", "--x")
    trips = "from_lon,from_lat,to_lon,to_lat\n1,2,3,4\n"
    refused("two pairs", load(trips), '"from_lon" and "to_lon"', "--x")
    same("one is chosen", loaded(trips, "ST_AsText(geom)", "--x", "TO_LON", "--y", "to lat"),
         [("POINT(3 4)",)])
    refused("a heading that is not there", load(PLAIN, "--x", "e", "--y", "n"), '"e" and "n"')

    refused("swapped", load("lat,lon\n-122.4,37.8\n"), "swapped", "--x lat --y lon")
    compass = "x,y\n46 N,7 E\n"
    refused("swapped, as the letters show", load(compass), "line 2", "--x y --y x")
    same("and put right", loaded(compass, "ST_AsText(geom)", "--x", "y", "--y", "x"),
         [("POINT(7 46)",)])
    grid = "Easting;Northing\n2'600'000,5;1'200'000\n"
    refused("projected", load(grid), "projected", "--srid")
    same("--srid", loaded(grid, "ST_AsEWKT(geom)", "--srid", "2056"),
         [("SRID=2056;POINT(2600000.5 1200000)",)])
    refused("an unknown SRID", load(grid, "--srid", "1"), "no SRID")
    refused("degrees in a projected SRID", load(PLAIN, "--srid", "2056"), "look like degrees")
    dutch = "x;y\n155.000;463.000\n"
    refused("metres or kilometres", load(dutch, "--srid", "28992"), "--decimal")
    same("--decimal", loaded(dutch, "x, y", "--srid", "28992", "--decimal", "comma"),
         [(155000, 463000)])
    says("1,250 in another column", load('n,x,y\n"1,250",7.5,46\n').errors, "1,250", "--decimal")

    db.rows("CREATE TABLE roads AS SELECT 1 AS id, ST_Transform("
            "'SRID=4326;LINESTRING(7.5 46, 7.6 46.1)'::geometry, 3857) AS geom")
    db.rows("SELECT roadknn_register_network('roads')")
    valid_both_ways = "x,y\n46.05,7.55\n"
    refused("swapped, as a network shows", load(valid_both_ways), "roads", "--x y --y x")
    same("the flags are believed", load(valid_both_ways, "--x", "x", "--y", "y").status, 0)
    says("one swapped row", load("x,y\n7.55,46.05\n46.05,7.55\n").errors, "swapped", "line 3")
    says("a fid beside a text id", load("id,fid,lon,lat\nA,8,7.55,46.05\n").output, "the key fid")
    same("is the id in queries too", db.rows(
        "SELECT poi_id FROM knn_network('roads', 'shops', ST_Point(7.5, 46, 4326))"), [(8,)])
    load("lon,lat\n7.55,46.05\n")
    same("the table serves as POIs", db.rows(
        "SELECT poi_id FROM knn_network('roads', 'shops', ST_Point(7.5, 46, 4326))"), [(1,)])
    load("id,lon,lat\n007,7.55,46.05\n7,7.6,46.1\n")
    same("and so does one with a text key", db.rows(
        "SELECT s.id FROM knn_network('roads', 'shops', ST_Point(7.5, 46, 4326)) n "
        "JOIN shops s ON roadknn_id(s.id) = n.poi_id"), [("007",)])


def test_bad_files() -> None:
    cases: list[tuple[str, str | bytes, str]] = [
        ("an empty file", "", "is empty"),
        ("only a header", HEADER, "no rows"),
        ("a workbook", b"PK\3\4rest", "Save the sheet as CSV"),
        ("binary data", b"lon,lat\n7,4\0006\n", "line 2"),
        ("two encodings", PLAIN.encode() + b"4,Jos\xe9,1,7,46,0\n", "line 5"),
        ("an unclosed quote", 'n,x,y\n"a,1,2\nb,3,4\n', "line 2 has a quote"),
        ("two stray quotes", 'n,x,y\n"a,1,2\n"b,3,4\n"c",5,6\n', "line 2 has a quote"),
        ("unquoted decimal commas", "n,x,y\na,1,2\nb,7,5,46,1\n", "line 3 has 4 fields or more"),
        ("a word for a coordinate", PLAIN.replace("7.25", "about 7"), 'line 4 has "about 7"'),
        ("one row out of range", PLAIN.replace("46.5", "465"), "line 4"),
        ("a long field", f"n,x,y\n{'a' * (2**20 + 1)},1,2\n", "line 2 has a field"),
        ("a long line", "n,x,y\n" + "a," * 2**21 + "\n", "line 2 is longer than 4 MB"),
        ("too many columns", "x,y" + ",a" * 1499 + "\n1,2\n", "1500 columns")]
    for description, content, message in cases:
        refused(description, load(content), message)
    same("none of them left a table", db.value("SELECT to_regclass('shops')"), None)
    same("the longest field", loaded(f"n,x,y\n{'a' * 2**20},1,2\n", "length(n)"), [(2**20,)])
    huge = write("huge.csv", "")
    with huge.open("r+b") as sparse:
        sparse.truncate(501 * 2**20)
    refused("a huge file", run_import("points", huge), "500 MB")
    refused("a missing file", run_import("points", "none.csv"), "cannot read none.csv")


def test_replacing() -> None:
    def again(content: str, *options: str) -> Outcome:
        return run_import("points", "-", "--table", "Sales.Shops", *options, stdin=content.encode())

    again(PLAIN)
    db.rows("SELECT roadknn_register_pois('sales.shops')")
    db.rows("CREATE VIEW names AS SELECT name, zip FROM sales.shops")
    refused("an existing table", again(PLAIN), "sales.shops already exists", "--replace")
    reader = Session()
    reader.rows("BEGIN ISOLATION LEVEL REPEATABLE READ; TABLE names")
    again(f"{HEADER}\n9,New,12345,7.5,46,1\n", "--replace")
    same("--replace keeps the view", db.rows("TABLE names"), [("New", "12345")])
    same("an earlier reader has the old rows", reader.value("SELECT count(*) FROM names"), 3)
    reader.rows("COMMIT")
    outcome = again("id,name,lon,lat,phone\n7,Newer,7.5,46,01\n", "--replace")
    says("other columns", outcome.output + outcome.errors, "phone text", "zip is not in the file")
    check("an unused one goes", "sales numeric" not in outcome.output, outcome)
    same("the registration stays", db.rows(
        "SELECT poi_id FROM knn_network('roads', 'sales.shops', ST_Point(7.5, 46, 4326))"), [(7,)])
    db.rows("ALTER TABLE sales.shops ADD CHECK (name <> 'Total')")
    refused("a row that the table refuses", again(PLAIN, "--replace"), "check constraint")
    same("leaves the old rows", db.rows("SELECT id, phone FROM sales.shops"), [(7, "01")])


def test_replacing_what_is_in_use() -> None:
    def again(content: str) -> Outcome:
        return run_import("points", write("crews.csv", content), "--replace")

    again("id,wait,staff,note,lon,lat\n1,5,2,a,7.5,46\n")
    db.rows("SELECT roadknn_register_pois('crews', delay => 'wait')")
    db.rows("CREATE VIEW staffing AS SELECT sum(staff) FROM crews")
    outcome = again("id,staff,longitude,latitude\n2,,7.5,46\n")
    says("an empty column keeps its type", outcome.output, "staff bigint")
    says("what goes and what stays", outcome.errors, "note is not in the file, so it is dropped",
         "wait is not in the file, but is in use")
    same("the registration has its columns", db.rows(
        "SELECT poi_id FROM knn_network('roads', 'crews', ST_Point(7.5, 46, 4326))"), [(2,)])
    db.rows("CREATE TABLE car (geom geometry(LineString, 4326))")
    refused("roads of the file's name", run_import("points", write("car.csv", PLAIN), "--replace"),
            "holds lines", "--table")


test_forms()
test_columns()
test_ambiguous()
test_bad_files()
test_replacing()
test_replacing_what_is_in_use()
done_testing()
