// LLVM's KnownBits behind two signatures: the one that all contenders share, and one for operands
// that are KnownBits already, at a width chosen at run time.

#include <llvm/ADT/ArrayRef.h>
#include <llvm/Support/KnownBits.h>

#include <algorithm>
#include <cstring>

using llvm::APInt;
using llvm::KnownBits;

namespace {

// Value and mask overlap where there are no members.
struct Raw {
    uint64_t value, mask;
};

// The same for up to 128 bits, with the low word first.
struct WideRaw {
    uint64_t value[2], mask[2];
};

template <unsigned Width> struct AtWidth {
    using Operand = Raw;
    using Function = Raw (*)(Raw, Raw, Raw);

    static constexpr uint64_t ALL = ~uint64_t{0} >> (64 - Width);

    static KnownBits known(Raw a) {
        KnownBits bits(Width);
        bits.One = a.value & ALL;
        bits.Zero = ~(a.value | a.mask) & ALL;
        return bits;
    }

    static Raw result(const KnownBits &bits) {
        uint64_t ones = bits.One.getZExtValue();
        return {ones, ~(ones ^ bits.Zero.getZExtValue()) & ALL};
    }

    static Raw result(std::optional<bool> answer) {
        return {answer.value_or(false), !answer.has_value()};
    }
};

KnownBits last_result;

struct AtAnyWidth {
    using Operand = const KnownBits *;
    using Function = void (*)(Operand, Operand, Operand);

    static const KnownBits &known(Operand a) { return *a; }
    static void result(KnownBits bits) { last_result = std::move(bits); }
};

// KnownBits 22 has no function for the next three. They follow the rules of LLVM's ValueTracking.

// A bit count is known to be no more than `most`.
KnownBits count_up_to(unsigned most, unsigned width) {
    KnownBits count(width);
    count.Zero.setBitsFrom(llvm::bit_width(most));
    return count;
}

// Only a constant count is used.
KnownBits funnel(const KnownBits &high, const KnownBits &low, const KnownBits &count, bool left) {
    unsigned width = high.getBitWidth();
    KnownBits result(width);
    if (count.isConstant()) {
        unsigned distance = count.getConstant().urem(width);
        unsigned up = left ? distance : width - distance;
        result.Zero = high.Zero.shl(up) | low.Zero.lshr(width - up);
        result.One = high.One.shl(up) | low.One.lshr(width - up);
    }
    return result;
}

// The flags can only tell the sign.
KnownBits mul_nsw(const KnownBits &a, const KnownBits &b, bool nuw) {
    auto exceeds_one = [&](const KnownBits &x) { return nuw && x.getSignedMinValue().sgt(1); };
    auto is_positive = [](const KnownBits &x) { return x.isNonNegative() && x.isNonZero(); };
    KnownBits product = KnownBits::mul(a, b);
    if (product.isNegative() || product.isNonNegative())
        return product;
    if ((a.isNegative() && b.isNegative()) || (a.isNonNegative() && b.isNonNegative()) ||
        exceeds_one(a) || exceeds_one(b))
        product.makeNonNegative();
    else if ((a.isNegative() && is_positive(b)) || (b.isNegative() && is_positive(a)))
        product.makeNegative();
    return product;
}

// Operands are converted only where the expression names them.
#define A Call::known(a)
#define B Call::known(b)
#define C Call::known(c)
#define CARRY AtWidth<1>::known(c)
#define WIDTH A.getBitWidth()
#define ROW(row_name, ...)                                                                         \
    if (!std::strcmp(name, row_name))                                                              \
        return [](typename Call::Operand a, [[maybe_unused]] typename Call::Operand b,             \
                  [[maybe_unused]] typename Call::Operand c) { return Call::result(__VA_ARGS__); };

template <class Call> typename Call::Function find_for_any_call(const char *name) {
    ROW("add", KnownBits::add(A, B))
    ROW("sub", KnownBits::sub(A, B))
    ROW("mul", KnownBits::mul(A, B))
    ROW("square", KnownBits::mul(A, A, true))
    ROW("mulhu", KnownBits::mulhu(A, B))
    ROW("mulhs", KnownBits::mulhs(A, B))
    ROW("and", A & B)
    ROW("or", A | B)
    ROW("xor", A ^ B)
    ROW("checked_shl", KnownBits::shl(A, B))
    ROW("checked_lshr", KnownBits::lshr(A, B))
    ROW("checked_ashr", KnownBits::ashr(A, B))
    ROW("shl_nuw", KnownBits::shl(A, B, true, false))
    ROW("shl_nsw", KnownBits::shl(A, B, false, true))
    ROW("shl_nuw_nsw", KnownBits::shl(A, B, true, true))
    ROW("lshr_exact", KnownBits::lshr(A, B, false, true))
    ROW("ashr_exact", KnownBits::ashr(A, B, false, true))
    ROW("checked_udiv", KnownBits::udiv(A, B))
    ROW("checked_urem", KnownBits::urem(A, B))
    ROW("checked_sdiv", KnownBits::sdiv(A, B))
    ROW("checked_srem", KnownBits::srem(A, B))
    ROW("udiv_exact", KnownBits::udiv(A, B, true))
    ROW("sdiv_exact", KnownBits::sdiv(A, B, true))
    ROW("umin", KnownBits::umin(A, B))
    ROW("umax", KnownBits::umax(A, B))
    ROW("smin", KnownBits::smin(A, B))
    ROW("smax", KnownBits::smax(A, B))
    ROW("abs", A.abs())
    ROW("checked_abs", A.abs(true))
    ROW("abdu", KnownBits::abdu(A, B))
    ROW("abds", KnownBits::abds(A, B))
    ROW("uadd_sat", KnownBits::uadd_sat(A, B))
    ROW("usub_sat", KnownBits::usub_sat(A, B))
    ROW("sadd_sat", KnownBits::sadd_sat(A, B))
    ROW("ssub_sat", KnownBits::ssub_sat(A, B))
    ROW("avg_flooru", KnownBits::avgFloorU(A, B))
    ROW("avg_ceilu", KnownBits::avgCeilU(A, B))
    ROW("avg_floors", KnownBits::avgFloorS(A, B))
    ROW("avg_ceils", KnownBits::avgCeilS(A, B))
    ROW("sum", A.reduceAdd(3))
    ROW("add_nuw", KnownBits::add(A, B, false, true))
    ROW("add_nsw", KnownBits::add(A, B, true, false))
    ROW("add_nuw_nsw", KnownBits::add(A, B, true, true))
    ROW("sub_nuw", KnownBits::sub(A, B, false, true))
    ROW("sub_nsw", KnownBits::sub(A, B, true, false))
    ROW("sub_nuw_nsw", KnownBits::sub(A, B, true, true))
    ROW("bitrev", A.reverseBits())
    ROW("blsi", A.blsi())
    ROW("blsmsk", A.blsmsk())
    ROW("mul_nuw", KnownBits::mul(A, B))
    ROW("mul_nsw", mul_nsw(A, B, false))
    ROW("mul_nuw_nsw", mul_nsw(A, B, true))
    ROW("fshl", funnel(A, B, C, true))
    ROW("fshr", funnel(A, B, C, false))
    ROW("popcount", count_up_to(A.countMaxPopulation(), WIDTH))
    ROW("clz", count_up_to(A.countMaxLeadingZeros(), WIDTH))
    ROW("ctz", count_up_to(A.countMaxTrailingZeros(), WIDTH))
    ROW("checked_clz", count_up_to(std::min(A.countMaxLeadingZeros(), WIDTH - 1), WIDTH))
    ROW("checked_ctz", count_up_to(std::min(A.countMaxTrailingZeros(), WIDTH - 1), WIDTH))
    return nullptr;
}

template <unsigned Width> typename AtWidth<Width>::Function find(const char *name) {
    using Call = AtWidth<Width>;
    ROW("add_carry", KnownBits::computeForAddCarry(A, B, CARRY))
    ROW("sub_borrow", KnownBits::computeForSubBorrow(A, B, CARRY))
    // LLVM swaps whole bytes only, and a narrower word has nothing to swap.
    ROW("bswap", Width < 16 ? A : A.byteSwap())
    ROW("zext", A.trunc(b.value).zext(Width))
    ROW("sext", A.sextInReg(b.value))
    ROW("eq", KnownBits::eq(A, B))
    ROW("ne", KnownBits::ne(A, B))
    ROW("ult", KnownBits::ult(A, B))
    ROW("ule", KnownBits::ule(A, B))
    ROW("ugt", KnownBits::ugt(A, B))
    ROW("uge", KnownBits::uge(A, B))
    ROW("slt", KnownBits::slt(A, B))
    ROW("sle", KnownBits::sle(A, B))
    ROW("sgt", KnownBits::sgt(A, B))
    ROW("sge", KnownBits::sge(A, B))
    ROW("assume_eq", A.unionWith(B))
    ROW("assume_uge", A.makeGE(B.getMinValue()))
    return find_for_any_call<Call>(name);
}

} // namespace

extern "C" AtWidth<64>::Function llvm_function(const char *name, unsigned width) {
    switch (width) {
    case 6: return find<6>(name);
    case 8: return find<8>(name);
    case 64: return find<64>(name);
    default: return nullptr;
    }
}

extern "C" AtAnyWidth::Function llvm_function_of_any_width(const char *name) {
    return find_for_any_call<AtAnyWidth>(name);
}

extern "C" KnownBits *llvm_new_operand(const WideRaw *a, unsigned width) {
    auto *bits = new KnownBits(width);
    bits->One = APInt(128, llvm::ArrayRef(a->value)).trunc(width);
    bits->Zero = ~(bits->One | APInt(128, llvm::ArrayRef(a->mask)).trunc(width));
    return bits;
}

extern "C" void llvm_delete_operand(KnownBits *a) { delete a; }

extern "C" WideRaw llvm_last_result() {
    APInt value = last_result.One.zext(128);
    APInt mask = (~(last_result.One ^ last_result.Zero)).zext(128);
    auto word = [](const APInt &bits, unsigned index) { return bits.getRawData()[index]; };
    return {{word(value, 0), word(value, 1)}, {word(mask, 0), word(mask, 1)}};
}
