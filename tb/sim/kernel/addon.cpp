// The Node-API glue: `open` gives a kernel's memory and functions, as ../kernel.ts declares them.
#include <node_api.h>

#include <algorithm>
#include <array>

#include "kernel.h"

namespace canbench {
namespace {

std::string textOf(napi_env env, napi_value value) {
  size_t length = 0;
  napi_get_value_string_utf8(env, value, nullptr, 0, &length);
  std::string text(length, '\0');
  napi_get_value_string_utf8(env, value, text.data(), length + 1, &length);
  return text;
}

// A function of JavaScript that the kernel keeps. It takes two numbers and a text, and gives a text.
auto keptFunction(napi_env env, napi_value function) {
  napi_ref reference;
  napi_create_reference(env, function, 1, &reference);
  const std::shared_ptr<napi_ref__> kept{reference,
                                         [env](napi_ref ref) { napi_delete_reference(env, ref); }};
  return [env, kept](uint32_t index = 0, double time = 0, const std::string& text = {}) {
    // The wasm back end calls run() directly, outside any scope.
    napi_handle_scope scope;
    napi_value callback, receiver, arguments[3], result;
    napi_open_handle_scope(env, &scope);
    napi_get_reference_value(env, kept.get(), &callback);
    napi_get_global(env, &receiver);
    napi_create_uint32(env, index, &arguments[0]);
    napi_create_double(env, time, &arguments[1]);
    napi_create_string_utf8(env, text.data(), text.size(), &arguments[2]);
    const bool isDone = napi_call_function(env, receiver, callback, 3, arguments, &result) == napi_ok;
    std::string answer = isDone ? textOf(env, result) : "";
    napi_close_handle_scope(env, scope);
    return answer;
  };
}

// One call from JavaScript.
template <size_t Count>
struct Call {
  Call(napi_env env, napi_callback_info info) : env{env} {
    size_t count = Count;
    void* data;
    napi_get_cb_info(env, info, &count, arguments.data(), nullptr, &data);
    kernel = static_cast<Kernel*>(data);
  }

  int64_t integer(size_t index) const {
    double value = 0;
    napi_get_value_double(env, arguments[index], &value);
    return static_cast<int64_t>(value);
  }
  uint64_t count(size_t index) const { return static_cast<uint64_t>(integer(index)); }
  uint32_t word(size_t index) const { return static_cast<uint32_t>(integer(index)); }

  std::string text(size_t index) const { return textOf(env, arguments[index]); }

  // Each of the texts ends in a NUL.
  std::vector<std::string> texts(size_t index) const {
    const std::string all = text(index);
    std::vector<std::string> list;
    for (size_t at = 0; at < all.size(); at += list.back().size() + 1) list.emplace_back(&all[at]);
    return list;
  }

  std::vector<uint32_t> words(size_t index) const {
    uint32_t length = 0;
    napi_get_array_length(env, arguments[index], &length);
    std::vector<uint32_t> list(length);
    for (uint32_t at = 0; at < length; ++at) {
      napi_value element;
      napi_get_element(env, arguments[index], at, &element);
      napi_get_value_uint32(env, element, &list[at]);
    }
    return list;
  }

  napi_env env;
  std::array<napi_value, Count> arguments{};
  Kernel* kernel;
};

// A view, not a copy. JavaScript must let go of it before it calls free().
napi_value viewOf(napi_env env, void* data, size_t bytes) {
  napi_value value;
  if (bytes == 0) napi_create_buffer(env, 0, nullptr, &value);
  else napi_create_external_buffer(env, bytes, data, nullptr, nullptr, &value);
  return value;
}

// Builds an object for JavaScript.
struct Exports {
  void function(const char* name, napi_callback callback, Kernel* kernel) const {
    napi_value value;
    napi_create_function(env, name, NAPI_AUTO_LENGTH, callback, kernel, &value);
    napi_set_named_property(env, object, name, value);
  }

  void view(const char* name, void* data, size_t bytes) const {
    napi_set_named_property(env, object, name, viewOf(env, data, bytes));
  }

  void view(const char* name, std::vector<uint32_t>& words) const {
    view(name, words.data(), words.size() * sizeof(uint32_t));
  }

  void number(const char* name, uint32_t number) const {
    napi_value value;
    napi_create_uint32(env, number, &value);
    napi_set_named_property(env, object, name, value);
  }

  napi_env env;
  napi_value object;
};

napi_value run(napi_env env, napi_callback_info info) {
  void* kernel;
  napi_get_cb_info(env, info, nullptr, nullptr, nullptr, &kernel);
  static_cast<Kernel*>(kernel)->run();
  return nullptr;
}

napi_value addClock(napi_env env, napi_callback_info info) {
  const Call<11> call{env, info};
  call.kernel->addClock(call.word(0), call.word(1),
                        {call.count(2), call.count(3), call.count(4), call.count(5), call.count(6),
                         call.word(7), call.integer(8), call.word(9), call.word(10)});
  return nullptr;
}

napi_value stopClock(napi_env env, napi_callback_info info) {
  const Call<3> call{env, info};
  call.kernel->stopClock(call.word(0), call.word(1), call.word(2) != 0);
  return nullptr;
}

napi_value noteReset(napi_env env, napi_callback_info info) {
  const Call<3> call{env, info};
  call.kernel->noteReset(call.word(0), call.word(1), call.word(2) != 0);
  return nullptr;
}

napi_value pulse(napi_env env, napi_callback_info info) {
  const Call<2> call{env, info};
  call.kernel->pulse(call.word(0), call.word(1));
  return nullptr;
}

napi_value onLongLoop(napi_env env, napi_callback_info info) {
  const Call<1> call{env, info};
  call.kernel->onLongLoop(keptFunction(env, call.arguments[0]));
  return nullptr;
}

napi_value addOffload(napi_env env, napi_callback_info info) {
  const Call<2> call{env, info};
  Offload& offload = call.kernel->addOffload(call.word(0), call.word(1) != 0);
  return viewOf(env, &offload.shared, sizeof offload.shared);
}

napi_value addChannel(napi_env env, napi_callback_info info) {
  const Call<3> call{env, info};
  Channel& channel = call.kernel->addChannel(call.word(0), call.word(1), call.words(2));
  Exports exports{env, nullptr};
  napi_create_object(env, &exports.object);
  exports.view("state", &channel.shared, sizeof channel.shared);
  exports.view("buffer", channel.buffer.data(), channel.buffer.size());
  return exports.object;
}

napi_value addMemoryPort(napi_env env, napi_callback_info info) {
  const Call<4> call{env, info};
  PageCache& cache =
      call.kernel->addMemoryPort(call.word(0), call.words(1), call.word(2), call.word(3));
  return viewOf(env, &cache, sizeof cache);
}

napi_value deposit(napi_env env, napi_callback_info info) {
  const Call<4> call{env, info};
  call.kernel->deposit(call.word(0), call.word(1), call.word(2), call.word(3));
  return nullptr;
}

napi_value message(napi_env env, napi_callback_info info) {
  const std::string& text = Call<1>{env, info}.kernel->message;
  napi_value value;
  napi_create_string_utf8(env, text.data(), text.size(), &value);
  return value;
}

napi_value finish(napi_env env, napi_callback_info info) {
  Call<1>{env, info}.kernel->finish();
  return nullptr;
}

napi_value coverageCounts(napi_env env, napi_callback_info info) {
  const std::vector<double> counts = Call<1>{env, info}.kernel->coverageCounts();
  void* data;
  napi_value buffer;
  napi_create_arraybuffer(env, counts.size() * sizeof(double), &data, &buffer);
  std::copy(counts.begin(), counts.end(), static_cast<double*>(data));
  return buffer;
}

void destroy(void* kernel) {
  static_cast<Kernel*>(kernel)->makeCurrent();
  delete static_cast<Kernel*>(kernel);
}

napi_value release(napi_env env, napi_callback_info info) {
  Kernel* const kernel = Call<1>{env, info}.kernel;
  napi_remove_env_cleanup_hook(env, destroy, kernel);
  destroy(kernel);
  return nullptr;
}

// One view spans all ports, in whole words; `portOffsets` says where each starts, in bytes.
void exportPorts(const Exports& exports, const std::vector<PortMemory>& ports) {
  uintptr_t start = UINTPTR_MAX, end = 0;
  for (const PortMemory& port : ports) {
    const auto address = reinterpret_cast<uintptr_t>(port.data);
    start = std::min(start, address / 4 * 4);
    end = std::max(end, (address + port.extent + 3) / 4 * 4);
  }
  exports.view("ports", reinterpret_cast<void*>(start), ports.empty() ? 0 : end - start);
  napi_value offsets, offset;
  napi_create_array(exports.env, &offsets);
  for (uint32_t i = 0; i < ports.size(); ++i) {
    napi_create_uint32(exports.env, reinterpret_cast<uintptr_t>(ports[i].data) - start, &offset);
    napi_set_element(exports.env, offsets, i, offset);
  }
  napi_set_named_property(exports.env, exports.object, "portOffsets", offsets);
}

napi_value open(napi_env env, napi_callback_info info) {
  const Call<6> call{env, info};
  HostImports imports{call.text(4)};
  if (!imports.isGiven.empty()) imports.call = keptFunction(env, call.arguments[5]);
  Kernel* kernel;
  try {
    kernel = new Kernel(call.word(0), call.word(1) != 0, call.text(2), call.texts(3), imports);
  } catch (const DesignFailure& failure) {
    napi_throw_error(env, nullptr, failure.message.c_str());
    return nullptr;
  } catch (const std::bad_alloc&) {
    napi_throw_error(env, nullptr, "there is not enough memory for the design");
    return nullptr;
  }
  // A worker thread may be ended in the middle of a simulation.
  napi_add_env_cleanup_hook(env, destroy, kernel);

  Exports exports{env, nullptr};
  napi_create_object(env, &exports.object);
  exports.view("control", &kernel->control, sizeof kernel->control);
  exports.view("watches", kernel->watches);
  exports.view("written", kernel->written);
  exports.view("events", kernel->events);
  exports.view("staged", kernel->staged);
  exportPorts(exports, kernel->ports());
  exports.number("hasDelays", kernel->hasDelays());
#ifdef __wasm__
  exports.number("address", reinterpret_cast<uintptr_t>(kernel));
#endif
  exports.function("run", run, kernel);
  exports.function("addClock", addClock, kernel);
  exports.function("stopClock", stopClock, kernel);
  exports.function("noteReset", noteReset, kernel);
  exports.function("pulse", pulse, kernel);
  exports.function("onLongLoop", onLongLoop, kernel);
  exports.function("addOffload", addOffload, kernel);
  exports.function("addChannel", addChannel, kernel);
  exports.function("addMemoryPort", addMemoryPort, kernel);
  exports.function("deposit", deposit, kernel);
  exports.function("message", message, kernel);
  exports.function("finish", finish, kernel);
  exports.function("coverageCounts", coverageCounts, kernel);
  exports.function("free", release, kernel);
  return exports.object;
}

}  // namespace
}  // namespace canbench

NAPI_MODULE_INIT() {
  canbench::Exports{env, exports}.function("open", canbench::open, nullptr);
  return exports;
}
