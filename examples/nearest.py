"""Prints the three hospitals of docs/sample.sql that are nearest to a longitude and latitude.

    python3 nearest.py 7.5063 46.0008

The connection comes from PGHOST, PGDATABASE and the like.
"""
import sys
from contextlib import closing

import psycopg2

QUERY = """
    SELECT h.name, n.cost
    FROM knn_network('ways', 'hospitals', ST_Point(%s, %s, 4326), k => 3) n
    JOIN hospitals h ON h.id = n.poi_id
    ORDER BY n.rank"""


def main(longitude: float, latitude: float) -> None:
    with closing(psycopg2.connect("")) as connection, connection.cursor() as cursor:
        cursor.execute(QUERY, (longitude, latitude))
        for name, seconds in cursor:
            print(f"{name}: {seconds:.0f} s")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(f"usage: {sys.argv[0]} LONGITUDE LATITUDE")
    main(float(sys.argv[1]), float(sys.argv[2]))
