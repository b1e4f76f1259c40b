// LLVM's sum or difference of two wrapped ranges. A range is its first and its last number.

#include <llvm/IR/ConstantRange.h>

struct Range {
    uint64_t first, last;
};

extern "C" __attribute__((visibility("default"))) Range
llvm_sum(unsigned width, bool subtracts, Range a, Range b) {
    auto convert = [width](Range range) {
        return llvm::ConstantRange::getNonEmpty(llvm::APInt(width, range.first),
                                                llvm::APInt(width, range.last) + 1);
    };
    auto result = subtracts ? convert(a).sub(convert(b)) : convert(a).add(convert(b));
    return {result.getLower().getZExtValue(), (result.getUpper() - 1).getZExtValue()};
}
