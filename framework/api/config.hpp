// A config as its JSON document, before it is checked. To read one, call read_json_file(), then
// respelled(), and before running it anchor_paths(). set_key() changes exactly one key, as --set
// does; edit_key() also removes what the change leaves stale, as a form should.
#pragma once

#include "api/plugins.hpp"
#include "config/brahms.hpp"    // is_brahms_config() and import_brahms()
#include "config/document.hpp"  // read_json_file(), key_in(), set_key() and anchor_paths()
#include "config/examples.hpp"  // installed_examples()
#include "config/rules.hpp"     // Each key's type, unit, range and help, for forms and the schema
#include "config/setup.hpp"
#include "config/spelling.hpp"  // respelled(), since users may write keys in any letter case
#include "editing/editor.hpp"   // edit_key(), with_material() and adopt_solution()
#include "editing/keys.hpp"     // number_of() and usable_rules(), for a config that has faults
#include "editing/stages.hpp"   // stage_config() and put_stage(), to edit one crystal of several
#include "editing/wording.hpp"  // key_label() and in_plain_words(), for forms
