#pragma once

namespace fracwalk {

enum class ExitStatus { done = 0, doubtful_result = 1, bad_input_or_output = 2, stopped = 3 };

}  // namespace fracwalk
