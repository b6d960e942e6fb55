#pragma once

#include <limits>

#include "importer/base/text.h"
#include "importer/osm/tag_patterns.h"

namespace importer {

// The rules for one kind of traveller. The members mirror a profile's file, and profiles/car.toml
// and bicycle.toml explain each. Speeds are in km/h and delays in seconds.
struct Profile {
  std::string name;

  struct {
    Strings keys, open, local, closed, dismount;
  } access;

  struct {
    TagSet never, need_own_key, opened_by, no_snapping;
    double other_speed = 0;
    double top_speed = std::numeric_limits<double>::infinity();
  } ways;

  TagNumbers speeds, speed_caps;

  struct {
    Strings keys;
    double share = 0;
    NamedNumbers named;
  } maxspeed;

  struct {
    Strings keys;
    TagSet implied, contraflow;
  } oneway;

  struct {
    double speed = 0;
    TagSet never;
    TagNumbers speeds;
  } pushing;

  struct {
    TagSet block, except, ignore_access;
  } barriers;

  struct {
    double turn = 0, crossroads = 0;
    TagNumbers nodes;
  } delays;

  // In metres and tonnes; 0 fits anywhere.
  struct {
    double height = 0, width = 0, length = 0, weight = 0;
  } vehicle;

  bool obeys_restrictions = false;

  // Arguments of roadknn_register_network.
  struct {
    double island_size = 50;
    std::optional<double> u_turn_cost, offroad_cost, max_snap_distance;
    std::string driving_side;
  } network;
};

// The profile that is shipped under this name, or else the one in this file.
Profile load_profile(const std::string& name_or_path);

}  // namespace importer
