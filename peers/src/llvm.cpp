// LLVM's KnownBits behind the signature that all contenders share.

#include <llvm/Support/KnownBits.h>

#include <cstring>

using llvm::KnownBits;

namespace {

// Value and mask overlap where there are no members.
struct Raw {
    uint64_t value, mask;
};

using Function = Raw (*)(Raw, Raw, Raw);

template <unsigned Width> constexpr uint64_t ALL = ~uint64_t{0} >> (64 - Width);

template <unsigned Width> KnownBits known(Raw a) {
    KnownBits bits(Width);
    bits.One = a.value & ALL<Width>;
    bits.Zero = ~(a.value | a.mask) & ALL<Width>;
    return bits;
}

template <unsigned Width> Raw raw(const KnownBits &bits) {
    uint64_t ones = bits.One.getZExtValue();
    return {ones, ~(ones ^ bits.Zero.getZExtValue()) & ALL<Width>};
}

template <unsigned Width> Raw raw(std::optional<bool> answer) {
    return {answer.value_or(false), !answer.has_value()};
}

// Operands are converted only where the expression names them.
#define A known<Width>(a)
#define B known<Width>(b)
#define CARRY known<1>(c)
#define ROW(row_name, ...)                                                                         \
    if (!std::strcmp(name, row_name))                                                              \
        return [](Raw a, [[maybe_unused]] Raw b, [[maybe_unused]] Raw c) {                         \
            return raw<Width>(__VA_ARGS__);                                                        \
        };

template <unsigned Width> Function find(const char *name) {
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
    ROW("add_carry", KnownBits::computeForAddCarry(A, B, CARRY))
    ROW("sub_borrow", KnownBits::computeForSubBorrow(A, B, CARRY))
    ROW("add_nuw", KnownBits::add(A, B, false, true))
    ROW("add_nsw", KnownBits::add(A, B, true, false))
    ROW("add_nuw_nsw", KnownBits::add(A, B, true, true))
    ROW("sub_nuw", KnownBits::sub(A, B, false, true))
    ROW("sub_nsw", KnownBits::sub(A, B, true, false))
    ROW("sub_nuw_nsw", KnownBits::sub(A, B, true, true))
    // LLVM swaps whole bytes only, and a narrower word has nothing to swap.
    ROW("bswap", Width < 16 ? A : A.byteSwap())
    ROW("bitrev", A.reverseBits())
    ROW("blsi", A.blsi())
    ROW("blsmsk", A.blsmsk())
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
    return nullptr;
}

} // namespace

extern "C" Function llvm_function(const char *name, unsigned width) {
    switch (width) {
    case 6: return find<6>(name);
    case 8: return find<8>(name);
    case 64: return find<64>(name);
    default: return nullptr;
    }
}
