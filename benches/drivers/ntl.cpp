// Multiplies, divides or takes the extended GCD of two polynomials with NTL's GF2EX.
//
// Request: the operation and the field's polynomial without its leading term, after its
//          degree; then two polynomials, one 32-bit value a coefficient, lowest first.
// Reply:   the time; then the product, or the quotient and remainder, or the GCD and the
//          two cofactors.
#include <NTL/GF2EX.h>

#include <vector>

#include "wire.h"

using namespace NTL;

enum Operation { MULTIPLY, DIVIDE, EXTENDED_GCD };

struct Request {
    uint32_t operation, bits, low_terms;
};

static GF2X from_bits(uint32_t value) {
    GF2X bits;
    for (long i = 0; i < 32; i++)
        if (value >> i & 1) SetCoeff(bits, i);
    return bits;
}

static GF2EX read_polynomial() {
    size_t bytes;
    auto *values = static_cast<uint32_t *>(read_frame(&bytes));
    GF2EX polynomial;
    polynomial.SetLength(bytes / sizeof *values);
    for (size_t i = 0; i < bytes / sizeof *values; i++) conv(polynomial[i], from_bits(values[i]));
    polynomial.normalize();
    free(values);
    return polynomial;
}

static void write_polynomial(const GF2EX &polynomial) {
    std::vector<uint32_t> values(deg(polynomial) + 1);
    for (size_t i = 0; i < values.size(); i++) {
        const GF2X &bits = rep(polynomial[i]);
        for (long j = 0; j <= deg(bits); j++) values[i] |= uint32_t(IsOne(coeff(bits, j))) << j;
    }
    write_frame(values.data(), values.size() * sizeof(uint32_t));
}

int main() {
    // The field and the results' memory are kept from one request to the next.
    GF2X field;
    std::vector<GF2EX> results;
    for (;;) {
        auto *request = static_cast<Request *>(read_frame(nullptr));
        GF2X modulus = from_bits(request->low_terms);
        SetCoeff(modulus, request->bits);
        if (modulus != field) {
            results.clear();
            field = modulus;
            GF2E::init(field);
        }
        results.resize(request->operation + 1);
        GF2EX a = read_polynomial();
        GF2EX b = read_polynomial();

        uint64_t start = now();
        switch (request->operation) {
        case MULTIPLY: mul(results[0], a, b); break;
        case DIVIDE: DivRem(results[0], results[1], a, b); break;
        case EXTENDED_GCD: XGCD(results[0], results[1], results[2], a, b); break;
        default: fail("unknown operation");
        }
        write_time(now() - start);

        for (const GF2EX &result : results) write_polynomial(result);
        free(request);
    }
}
