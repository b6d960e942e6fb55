/* To add a data set, add a row here, and one in test/pgtap/layouts.sql and in docs/columns.md. */
#include "pg/source/layouts.h"

/* N is closed here, but "no" in other tables. */
#define FT_TF_N                               \
  "{\"forward\": [\"FT\", \"yes\", true, 1]," \
  " \"backward\": [\"TF\", -1],"              \
  " \"both\": [\"B\", \"no\", false, 0],"     \
  " \"closed\": [\"N\"]}"

const Layout layouts[] = {
    /* Ordnance Survey Highways and NGD */
    {.id = "toid",
     .ends = {"startnode", "endnode"},
     .levels = {"startgradeseparation", "endgradeseparation"},
     .oneway = "directionality",
     .codes = "{\"forward\": [\"inDirection\"],"
              " \"backward\": [\"inOppositeDirection\"],"
              " \"both\": [\"bothDirections\"]}"},
    /* OS Open Roads, and the later names of the above */
    {.id = "osid",
     .ends = {"start_node", "end_node"},
     .levels = {"start_grade_separation", "end_grade_separation"}},
    /* HERE NAVSTREETS */
    {.id = "link_id",
     .ends = {"ref_in_id", "nref_in_id"},
     .oneway = "dir_travel",
     .codes = "{\"forward\": [\"F\"],"
              " \"backward\": [\"T\"],"
              " \"both\": [\"B\"],"
              " \"closed\": [\"N\"]}"},
    /* TomTom MultiNet: 4110 is a road, and 4130 a ferry */
    {.ends = {"f_jnctid", "t_jnctid"},
     .levels = {"f_elev", "t_elev"},
     .metres = "meters",
     .oneway = "oneway",
     .codes = FT_TF_N,
     .marks = {"f_jnctid", "feattyp"},
     .road_column = "feattyp",
     .road_values = "[4110, 4130]"},
    /* Esri streets */
    {.id = "objectid",
     .costs = {"ft_minutes", "tf_minutes"},
     .oneway = "oneway",
     .codes = FT_TF_N,
     .marks = {"ft_minutes"}},
    /* IGN BD TOPO: "Sans objet" is a way that cars cannot use */
    {.id = "cleabs",
     .oneway = "sens_de_circulation",
     .codes = "{\"forward\": [\"Sens direct\"],"
              " \"backward\": [\"Sens inverse\"],"
              " \"both\": [\"Double sens\"],"
              " \"closed\": [\"Sans objet\"]}"},
    /* The Dutch NWB: O is unknown */
    {.id = "wvk_id",
     .ends = {"jte_id_beg", "jte_id_end"},
     .oneway = "rijrichtng",
     .codes = "{\"forward\": [\"H\"],"
              " \"backward\": [\"T\"],"
              " \"both\": [\"B\", \"O\"]}"},
    /* The Norwegian NVDB */
    {.id = "linkid", .ends = {"fromnode", "tonode"}, .costs = {"drivetime_fw", "drivetime_bw"}},
    /* US Census TIGER edges */
    {.id = "tlid",
     .ends = {"tnidf", "tnidt"},
     .road_column = "roadflg",
     .road_values = "[\"Y\", \"y\"]"},
    /* GMNS */
    {.id = "link_id",
     .ends = {"from_node_id", "to_node_id"},
     .oneway = "directed",
     .codes = "{\"forward\": [true, \"t\", 1],"
              " \"both\": [false, \"f\", 0]}"},
};
const int layout_count = lengthof(layouts);
