// $readmemh and $readmemb. Verilator's reader only warns of a missing file, and in 5.006 it drops
// the last word of a file that does not end in a newline. Only hooks.cpp includes this.
#pragma once

#include <cctype>
#include <cerrno>
#include <cstdio>
#include <cstring>

#include "stand_ins.h"

namespace canbench {

inline size_t bytesOfWord(int bits) {
  return bits <= 8 ? 1 : bits <= 16 ? 2 : VL_WORDS_I(bits) * sizeof(EData);
}

class MemoryReader {
 public:
  explicit MemoryReader(const MemoryFile& file)
      : file{file}, task{file.isHex ? "$readmemh" : "$readmemb"} {
    readText();
  }

  void load(QData lowest, QData highest, const std::function<void*(QData)>& wordAt) {
    const bool hasEnd = file.end != ~0ULL;
    QData address = std::max(file.start, lowest);
    const QData step = hasEnd && file.end < address ? -1 : 1;
    bool hasJumped = false, isFull = false;
    for (std::string token; !(token = nextToken()).empty();) {
      if (token[0] == '@') {
        address = addressIn(token);
        hasJumped = true;
        isFull = false;
        continue;
      }
      if (isFull) return warn("has more words than its range of addresses; the rest is ignored");
      parseWord(token);
      if (address < lowest || address > highest) {
        fail("has a word for address " + std::to_string(address) + ", but the memory goes from " +
             std::to_string(lowest) + " to " + std::to_string(highest));
      }
      std::memcpy(wordAt(address), word.data(), word.size());
      isFull = hasEnd && address == file.end;
      address += step;
    }
    if (hasEnd && !isFull && !hasJumped) warn("has fewer words than its range of addresses");
  }

 private:
  void readText() {
    const std::unique_ptr<FILE, int (*)(FILE*)> stream{std::fopen(file.path.c_str(), "rb"),
                                                       std::fclose};
    char block[4096];
    while (const size_t count = stream ? std::fread(block, 1, sizeof block, stream.get()) : 0) {
      text.append(block, count);
    }
    if (!stream || std::ferror(stream.get())) {
      const std::string reason = std::strerror(errno);
      const char* hint = file.path[0] == '/' ? "" : " (the path starts at the working directory)";
      throw DesignFailure{task + " cannot read \"" + file.path + "\": " + reason + hint};
    }
    if (skip("\xff\xfe") || skip("\xfe\xff")) {
      // UTF-16, in which all that matters here has a high byte of zero.
      text.erase(std::remove(text.begin(), text.end(), '\0'), text.end());
    } else {
      skip("\xef\xbb\xbf");
    }
  }

  bool isAt(const char* mark) const { return text.compare(at, std::strlen(mark), mark) == 0; }

  bool skip(const char* mark) {
    if (!isAt(mark)) return false;
    at += std::strlen(mark);
    return true;
  }

  bool isAtSpace() const { return std::isspace(static_cast<uint8_t>(text[at])); }
  bool isAtLineComment() const { return text[at] == '#' || (text[at] == '/' && isAt("//")); }
  bool isAtBlockComment() const { return text[at] == '/' && isAt("/*"); }

  // Empty at the end of the file.
  std::string nextToken() {
    while (at < text.size()) {
      if (isAtLineComment()) {
        at = std::min(text.find_first_of("\r\n", at), text.size());
      } else if (isAtBlockComment()) {
        tokenStart = at;
        at = text.find("*/", at + 2);
        if (at == text.npos) fail("has a comment that never ends");
        at += 2;
      } else if (isAtSpace()) {
        ++at;
      } else {
        tokenStart = at++;
        while (at < text.size() && !isAtSpace() && !isAtLineComment() && !isAtBlockComment()) ++at;
        return text.substr(tokenStart, at - tokenStart);
      }
    }
    return "";
  }

  // 16 for anything but a hexadecimal digit.
  static unsigned valueOf(uint8_t digit) {
    if (!std::isxdigit(digit)) return 16;
    return std::isdigit(digit) ? digit - '0' : std::tolower(digit) - 'a' + 10;
  }

  QData addressIn(const std::string& token) const {
    if (token.size() == 1) refuse(token, "an address");
    QData address = 0;
    for (const char digit : token.substr(1)) {
      if (digit == '_') continue;
      if (valueOf(digit) > 15 || address >> 60) refuse(token, "an address");
      address = address << 4 | valueOf(digit);
    }
    return address;
  }

  void parseWord(const std::string& token) {
    const int digitBits = file.isHex ? 4 : 1;
    word.assign(bytesOfWord(file.bits), 0);
    size_t bit = 0;
    for (auto digit = token.rbegin(); digit != token.rend(); ++digit) {
      if (*digit == '_') continue;
      const bool isUnknown = std::memchr("xXzZ", *digit, 4);
      const unsigned value = isUnknown ? unknownBits(digitBits) : valueOf(*digit);
      if (value >> digitBits) refuse(token, file.isHex ? "a hexadecimal word" : "a binary word");
      for (int i = 0; i < digitBits; ++i, ++bit) {
        if (!(value >> i & 1)) continue;
        if (bit < static_cast<size_t>(file.bits)) word[bit / 8] |= 1 << bit % 8;
        else if (!isUnknown && !std::exchange(hasCutWord, true)) {
          warn("has words of more than " + std::to_string(file.bits) + " bits, which are cut");
        }
      }
    }
  }

  std::string message(const std::string& what) const {
    const auto line = 1 + std::count(text.begin(), text.begin() + tokenStart, '\n');
    return file.path + ":" + std::to_string(line) + ": the file for " + task + " " + what;
  }

  void warn(const std::string& what) const {
    canbench_print("%%Warning: %s\n", message(what).c_str());
  }

  [[noreturn]] void fail(const std::string& what) const { throw DesignFailure{message(what)}; }

  [[noreturn]] void refuse(const std::string& token, const char* expected) const {
    std::string shown = token.substr(0, 40);
    std::replace_if(shown.begin(), shown.end(), [](uint8_t c) { return !std::isprint(c); }, '?');
    fail("has \"" + shown + "\", which is not " + expected);
  }

  const MemoryFile& file;
  const std::string task;
  std::string text;
  size_t at = 0, tokenStart = 0;
  std::vector<uint8_t> word;
  bool hasCutWord = false;
};

void loadMemory(const MemoryFile& file, QData lowest, QData highest,
                const std::function<void*(QData)>& wordAt) {
  MemoryReader{file}.load(lowest, highest, wordAt);
}

void readMemory(bool isHex, int bits, QData depth, int lowest, const std::string& path, void* words,
                QData start, QData end) {
  // A file has no negative addresses, so a memory that has some is loaded from address 0.
  const int64_t highest = lowest + static_cast<int64_t>(depth) - 1;
  if (highest < 0) throw DesignFailure{"cannot load \"" + path + "\" into negative addresses"};
  loadMemory({isHex, bits, path, start, end}, std::max(lowest, 0), highest, [=](QData address) {
    return static_cast<uint8_t*>(words) + (address - lowest) * bytesOfWord(bits);
  });
}

}  // namespace canbench
