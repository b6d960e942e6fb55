// roadknn-import: reads the command line, runs one of the two commands, and reports a failure.

#include <getopt.h>

#include <cstdio>

#include "importer/base/failure.h"
#include "importer/osm/import.h"
#include "importer/points/import.h"

namespace importer {
namespace {

constexpr char kHelp[] = R"(roadknn-import loads roads and places into PostgreSQL, for roadknn.

Usage:
  roadknn-import osm FILE [OPTION]...      an OpenStreetMap extract: .osm.pbf, .osm, .gz or .bz2
  roadknn-import points FILE [OPTION]...   a spreadsheet saved as text; - is standard input

Options of osm:
  --profile NAME|FILE      car (the default), bicycle, foot or your own .toml file. Each makes
                           a table and a network of its name. May be repeated.
  --pois KEY[=VALUE,...]   also make the table pois, of all that has this tag. May be repeated.

Options of points:
  --table NAME             the table to make; by default it is named after the file
  --x COLUMN, --y COLUMN   longitude or easting, and latitude or northing: names, or numbers from 1
  --srid NUMBER            the coordinates' EPSG code, unless they are degrees of WGS 84
  --no-header              every row is data
  --encoding NAME          such as windows-1250, in place of the one that is detected
  --separator CHARACTER    such as ';' or tab, in place of the one that is detected
  --decimal point|comma    the decimal mark, where numbers like 1,250 leave it open

Options of both:
  --schema NAME            the schema for the tables; it is created if need be
  --replace                replace the rows of tables that exist; views and registrations stay
  -d, --dbname CONNINFO    a database name, a connection string or a URI
  -h, --host HOST;  -p, --port PORT;  -U, --username NAME
  --help, --version

It connects as psql does, and changes nothing unless it succeeds.

Examples:
  roadknn-import osm city.osm.pbf --profile car --profile foot --pois amenity=pharmacy -d gis
  roadknn-import points customers.csv -d gis
)";

constexpr char kSeeHelp[] = "See roadknn-import --help.";

// A flag, the only command that takes it, if there is one, and where its value goes.
struct Flag {
  const char* name;
  char letter = 0;
  std::string_view command = "";
  std::string* text = nullptr;
  Strings* list = nullptr;
  bool* given = nullptr;
};

class CommandLine {
 public:
  CommandLine(int count, char** arguments) {
    std::vector<option> known;
    for (const Flag& flag : flags_)
      known.push_back({flag.name, flag.given ? no_argument : required_argument, nullptr,
                       flag.letter ? flag.letter : 256 + static_cast<int>(known.size())});
    known.push_back({});

    // The leading "-" returns other words in order as code 1, and ":" tells a missing value.
    for (int code;
         (code = getopt_long(count, arguments, "-:d:h:p:U:", known.data(), nullptr)) > 0;) {
      std::string word = arguments[optind - 1];
      if (code == ':' && word == "-h")
        help = true;
      else if (code == ':')
        throw Failure(word + " needs a value", kSeeHelp);
      else if (code == '?')
        throw Failure(
            "there is no option " +
                (optopt > 0 && optopt < 256 ? concat("-", static_cast<char>(optopt)) : word),
            kSeeHelp);
      else if (code == 1)
        words_.push_back(word);
      for (size_t i = 0; i < flags_.size(); i++)
        if (known[i].val == code) take(flags_[i]);
    }
    words_.insert(words_.end(), arguments + optind, arguments + count);
  }

  // The command, once the words and flags are found to fit it.
  const std::string& checked_command() {
    if (words_.empty()) throw Failure("name a command: osm or points", kSeeHelp);
    const std::string& command = words_[0];
    if (command != "osm" && command != "points")
      throw Failure("there is no command " + excerpt(command) + "; use osm or points", kSeeHelp);
    if (words_.size() != 2) throw Failure(command + " takes one file", kSeeHelp);
    for (const Flag* flag : used_)
      if (!flag->command.empty() && flag->command != command)
        throw Failure(concat("--", flag->name, " is an option of ", flag->command), kSeeHelp);
    options.file = words_[1];
    return command;
  }

  Options options;
  bool help = false, version = false;

 private:
  void take(const Flag& flag) {
    used_.push_back(&flag);
    if (!flag.given && *optarg == '\0') throw Failure(concat("--", flag.name, " needs a value"));
    if (flag.given) *flag.given = true;
    if (flag.text) *flag.text = optarg;
    if (flag.list) flag.list->push_back(optarg);
  }

  const std::vector<Flag> flags_ = {
      {.name = "profile", .command = "osm", .list = &options.profiles},
      {.name = "pois", .command = "osm", .list = &options.pois},
      {.name = "table", .command = "points", .text = &options.table},
      {.name = "x", .command = "points", .text = &options.x},
      {.name = "y", .command = "points", .text = &options.y},
      {.name = "srid", .command = "points", .text = &options.srid},
      {.name = "encoding", .command = "points", .text = &options.encoding},
      {.name = "separator", .command = "points", .text = &options.separator},
      {.name = "decimal", .command = "points", .text = &options.decimal},
      {.name = "no-header", .command = "points", .given = &options.no_header},
      {.name = "schema", .text = &options.schema},
      {.name = "replace", .given = &options.replace},
      {.name = "dbname", .letter = 'd', .text = &options.connection.database},
      {.name = "host", .letter = 'h', .text = &options.connection.host},
      {.name = "port", .letter = 'p', .text = &options.connection.port},
      {.name = "username", .letter = 'U', .text = &options.connection.user},
      {.name = "help", .given = &help},
      {.name = "version", .given = &version}};
  std::vector<const Flag*> used_;
  Strings words_;
};

// Gives what to print on standard output.
std::string run_command(int count, char** arguments) {
  CommandLine line(count, arguments);
  if (line.help) return kHelp;
  if (line.version) return "roadknn-import " ROADKNN_VERSION "\n";
  return line.checked_command() == "osm" ? import_osm(line.options) : import_points(line.options);
}

}  // namespace
}  // namespace importer

int main(int count, char** arguments) {
  try {
    std::fputs(importer::run_command(count, arguments).c_str(), stdout);
    return 0;
  } catch (const importer::Failure& failure) {
    std::fprintf(stderr, "roadknn-import: error: %s\n", failure.what());
    if (!failure.hint.empty())
      std::fprintf(stderr, "roadknn-import: hint: %s\n", failure.hint.c_str());
  } catch (const std::bad_alloc&) {
    std::fputs("roadknn-import: error: out of memory\n", stderr);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "roadknn-import: error: %s\n", error.what());
  }
  return 1;
}
