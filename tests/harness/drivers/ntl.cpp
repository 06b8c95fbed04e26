// Does an operation of src/polynomials.rs with NTL's GF2EX, on a batch of cases.
//
// Request: a `Request`; then each case's operands, one 32-bit value an element. A polynomial is
//          its coefficients, lowest first.
// Reply:   the time for all; then, for each case, the number of results and the results.
#include <NTL/GF2EXFactoring.h>

#include <algorithm>
#include <vector>

#include "wire.h"

using namespace NTL;
using List = std::vector<uint32_t>;

enum Operation {
    MULTIPLY,
    DIVIDE,
    GREATEST_COMMON_DIVISOR,
    EXTENDED_GCD,
    SPLIT_ROOTS,
    EVALUATE,
    INTERPOLATE,
    FACTOR,
    IS_IRREDUCIBLE,
    MULTIPLY_MODULO,
    POWER_MODULO,
    MINIMAL_POLYNOMIAL,
    DESCRIBE_ELEMENT,
};

struct Request {
    uint32_t operation, bits, low_terms, cases, operands;
};

static GF2X from_bits(uint32_t value) {
    GF2X bits;
    for (long i = 0; i < 32; i++)
        if (value >> i & 1) SetCoeff(bits, i);
    return bits;
}

static uint32_t to_bits(const GF2X &bits) {
    uint32_t value = 0;
    for (long i = 0; i < 32; i++) value |= uint32_t(IsOne(coeff(bits, i))) << i;
    return value;
}

static List to_list(const vec_GF2E &elements) {
    List list;
    for (const GF2E &element : elements) list.push_back(to_bits(rep(element)));
    return list;
}

// An operand in each of the forms that an operation may want.
struct Operand {
    List list;
    vec_GF2E elements;
    GF2EX polynomial;

    void read() {
        size_t bytes;
        auto *values = static_cast<uint32_t *>(read_frame(&bytes));
        list.assign(values, values + bytes / sizeof *values);
        free(values);
        elements.SetLength(list.size());
        for (size_t i = 0; i < list.size(); i++) conv(elements[i], from_bits(list[i]));
        conv(polynomial, elements);
    }
};

// The multiplicative order of a non-zero element, by trial division of the group's.
static uint32_t order(const GF2E &element) {
    long group = (1L << GF2E::degree()) - 1, order = group;
    for (long prime = 2; group > 1; prime++) {
        if (prime * prime > group) prime = group;
        for (; group % prime == 0; group /= prime)
            if (IsOne(power(element, order / prime))) order /= prime;
    }
    return order;
}

struct Case {
    Operand operands[3];
    GF2EX polynomials[3];
    vec_GF2E elements;
    vec_pair_GF2EX_long factors;
    List numbers;

    void solve(uint32_t operation) {
        auto &[a, b, c] = operands;
        auto &[x, y, z] = polynomials;
        switch (operation) {
        case MULTIPLY: return mul(x, a.polynomial, b.polynomial);
        case DIVIDE: return DivRem(x, y, a.polynomial, b.polynomial);
        case GREATEST_COMMON_DIVISOR: return GCD(x, a.polynomial, b.polynomial);
        case EXTENDED_GCD: return XGCD(x, y, z, a.polynomial, b.polynomial);
        case SPLIT_ROOTS: return FindRoots(elements, a.polynomial);
        case EVALUATE: return eval(elements, a.polynomial, b.elements);
        case INTERPOLATE: return interpolate(x, a.elements, b.elements);
        case FACTOR: return CanZass(factors, a.polynomial / LeadCoeff(a.polynomial));
        case IS_IRREDUCIBLE:
            numbers = {uint32_t(IterIrredTest(a.polynomial / LeadCoeff(a.polynomial)))};
            return;
        case MULTIPLY_MODULO: return rem(x, b.polynomial * c.polynomial, a.polynomial);
        case POWER_MODULO:
            return PowerMod(x, b.polynomial % a.polynomial, (ZZ(c.list[1]) << 32) + c.list[0],
                            GF2EXModulus(a.polynomial));
        case MINIMAL_POLYNOMIAL: return MinPolySeq(x, a.elements, a.list.size() / 2);
        case DESCRIBE_ELEMENT: {
            GF2X minimal = IrredPolyMod(rep(a.elements[0]), GF2E::modulus());
            numbers = {order(a.elements[0]), uint32_t(IsOne(trace(a.elements[0]))),
                       to_bits(minimal), uint32_t(IsOne(coeff(minimal, 32)))};
            return;
        }
        default: fail("unknown operation");
        }
    }

    std::vector<List> results(uint32_t operation) const {
        auto &[x, y, z] = polynomials;
        switch (operation) {
        case DIVIDE: return {to_list(x.rep), to_list(y.rep)};
        case EXTENDED_GCD: return {to_list(x.rep), to_list(y.rep), to_list(z.rep)};
        case EVALUATE: return {to_list(elements)};
        case IS_IRREDUCIBLE:
        case DESCRIBE_ELEMENT: return {numbers};
        case SPLIT_ROOTS: {
            List roots = to_list(elements);
            std::sort(roots.begin(), roots.end());
            return {roots};
        }
        case FACTOR: {
            std::vector<List> lists;
            for (auto &factor : factors) lists.insert(lists.end(), factor.b, to_list(factor.a.rep));
            std::sort(lists.begin(), lists.end());
            return lists;
        }
        default: return {to_list(x.rep)};
        }
    }
};

int main() {
    // The field and the results' memory are kept from one request to the next.
    GF2X field;
    std::vector<Case> cases;
    for (;;) {
        auto *request = static_cast<Request *>(read_frame(nullptr));
        GF2X modulus = from_bits(request->low_terms);
        SetCoeff(modulus, request->bits);
        if (modulus != field) {
            cases.clear();
            field = modulus;
            GF2E::init(field);
        }
        cases.resize(request->cases);
        for (Case &one : cases)
            for (uint32_t i = 0; i < request->operands; i++) one.operands[i].read();

        uint64_t start = now();
        for (Case &one : cases) one.solve(request->operation);
        write_time(now() - start);

        for (const Case &one : cases) {
            std::vector<List> results = one.results(request->operation);
            uint32_t count = results.size();
            write_frame(&count, sizeof count);
            for (const List &list : results) write_frame(list.data(), list.size() * sizeof count);
        }
        free(request);
    }
}
