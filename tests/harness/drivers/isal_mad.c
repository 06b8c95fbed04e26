/* ISA-L's multiply-accumulate over GF(2^8); the other end is src/peers/mad.rs.
 *
 * Request: the constant, an offset and how often to call; the target; the source. The data of
 *          each starts at that offset.
 * Reply:   the time of all the calls; the target.
 *
 * MAD names the function, and TABLES the one that prepares a constant for it. */
#include "wire.h"

void TABLES(int k, int rows, uint8_t *matrix, uint8_t *tables);
void MAD(int len, int k, int index, uint8_t *tables, uint8_t *source, uint8_t *target);

int main(void) {
    for (;;) {
        size_t len;
        uint32_t *request = read_frame(NULL);
        uint8_t *target = read_frame(&len), *source = read_frame(NULL), constant = request[0];
        uint32_t offset = request[1], calls = request[2];
        _Alignas(64) uint8_t tables[32];
        TABLES(1, 1, &constant, tables);

        uint64_t start = now();
        for (uint32_t call = 0; call < calls; call++)
            MAD(len - offset, 1, 0, tables, source + offset, target + offset);
        write_time(now() - start);

        write_frame(target + offset, len - offset);
        free(source), free(target), free(request);
    }
}
