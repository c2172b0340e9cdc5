// Reads text and comments. It keeps no state, so parsing can resume anywhere.

#include "tree_sitter/parser.h"

// In the order of `externals` in grammar.js.
enum Token { TEXT, COMMENT, ARROW };

static int32_t take(TSLexer *lexer) {
  int32_t taken = lexer->lookahead;
  lexer->advance(lexer, false);
  return taken;
}

// Starts at the `*` of `{:*`. A comment that is never closed runs to the end of the file.
static bool scan_comment(TSLexer *lexer) {
  int32_t before = take(lexer);
  for (unsigned depth = 1; depth > 0 && !lexer->eof(lexer);) {
    int32_t current = take(lexer);
    if (current == ':' && before == '{' && lexer->lookahead == '*') {
      depth++;
    } else if (current == ':' && before == '*' && lexer->lookahead == '}') {
      depth--;
      current = take(lexer);
    }
    before = current;
  }
  lexer->mark_end(lexer);
  lexer->result_symbol = COMMENT;
  return true;
}

bool tree_sitter_neutral_external_scanner_scan(void *state, TSLexer *lexer, const bool *is_valid) {
  (void)state;
  if (!is_valid[TEXT]) {
    return false;
  }
  bool has_text = false;
  for (lexer->mark_end(lexer); !lexer->eof(lexer); lexer->mark_end(lexer)) {
    int32_t first = take(lexer);
    int32_t second = lexer->lookahead;
    if (first == '{' && second == ':') {
      take(lexer);
      if (!has_text && lexer->lookahead == '*') {
        return scan_comment(lexer);
      }
      break;
    }
    if ((first == ':' && second == '}') || (first == '>' && second == '>' && is_valid[ARROW])) {
      break;
    }
    has_text = true;
  }
  lexer->result_symbol = TEXT;
  return has_text;
}

void *tree_sitter_neutral_external_scanner_create(void) { return NULL; }

void tree_sitter_neutral_external_scanner_destroy(void *state) { (void)state; }

unsigned tree_sitter_neutral_external_scanner_serialize(void *state, char *buffer) {
  (void)state, (void)buffer;
  return 0;
}

void tree_sitter_neutral_external_scanner_deserialize(void *state, const char *buffer, unsigned length) {
  (void)state, (void)buffer, (void)length;
}
