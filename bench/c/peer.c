/* The benchmark's peer: libosmotrau, told everything beforehand.
 *
 *   peer count|list e1|timeslot 16|hr8|amr8|amr740 ul|dl OCTETS FILE
 *
 * It reads the first OCTETS of each timeslot. An E1 must start at timeslot 0.
 * "count" prints how many frames were decoded and how many became RTP payloads.
 * "list" prints the subslot, offset and bits of each frame that was decoded.
 *
 * Version 1.3.0 of osmo_trau_frame_decode_8k refuses every intact frame.
 * At 8 kbit/s, whatever the synchroniser delivers therefore counts as decoded.
 */
#include <fcntl.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include <osmocom/core/application.h>
#include <osmocom/core/logging.h>
#include <osmocom/gsm/i460_mux.h>
#include <osmocom/trau/trau_frame.h>
#include <osmocom/trau/trau_rtp.h>
#include <osmocom/trau/trau_sync.h>

enum { E1_TIMESLOTS = 32, FRAME_OCTETS = 160 };

struct subchannel {
	int subslot;
	struct osmo_fsm_inst *sync;
	struct osmo_trau2rtp_state rtp;
};

static struct osmo_i460_timeslot timeslots[E1_TIMESLOTS];
static struct subchannel subchannels[E1_TIMESLOTS][8];

static bool listing;
static int width; /* bits of a subchannel in each octet */
static enum osmo_trau_frame_direction direction;
static long fed, decoded, converted;

static void list_frame(const struct subchannel *sub, const ubit_t *bits)
{
	pbit_t packed[2 * FRAME_OCTETS / 8];
	int length = osmo_ubit2pbit(packed, bits, width * FRAME_OCTETS);

	printf("%d,%ld,%s\n", sub->subslot, fed - FRAME_OCTETS, osmo_hexdump_nospc(packed, length));
}

static void on_frame(void *user, const ubit_t *bits, unsigned int count)
{
	struct subchannel *sub = user;
	struct osmo_trau_frame frame;
	uint8_t payload[64];

	if (!bits || !count) /* the loss of sync */
		return;
	if ((width == 2 ? osmo_trau_frame_decode_16k : osmo_trau_frame_decode_8k)(&frame, bits, direction) >= 0) {
		sub->rtp.type = frame.type;
		converted += osmo_trau2rtp(payload, sizeof(payload), &frame, &sub->rtp) > 0;
	} else if (width == 2) {
		return;
	}
	decoded++;
	if (listing)
		list_frame(sub, bits);
}

static void on_bits(struct osmo_i460_subchan *from, void *user, const ubit_t *bits, unsigned int count)
{
	osmo_trau_sync_rx_ubits(((struct subchannel *)user)->sync, bits, count);
}

static void open_timeslot(int number, enum osmo_tray_sync_pat_id pattern, int step)
{
	osmo_i460_ts_init(&timeslots[number]);
	for (int subslot = 0; subslot < 8 / width; subslot++) {
		struct subchannel *sub = &subchannels[number][subslot];
		struct osmo_i460_schan_desc description = {
			.rate = width == 2 ? OSMO_I460_RATE_16k : OSMO_I460_RATE_8k,
			.bit_offset = subslot * width,
			.demux = { .num_bits = step * width, .out_cb_bits = on_bits, .user_data = sub },
		};

		sub->subslot = subslot;
		sub->sync = osmo_trau_sync_alloc(NULL, "sync", on_frame, pattern, sub);
		if (!sub->sync || !osmo_i460_subchan_add(NULL, &timeslots[number], &description)) {
			fprintf(stderr, "the library refuses timeslot %d, subslot %d\n", number, subslot);
			exit(1);
		}
	}
}

static void silence_logging(void)
{
	static const struct log_info no_categories;

	osmo_init_logging2(NULL, &no_categories);
	log_set_log_level(osmo_stderr_target, LOGL_FATAL);
}

int main(int argc, char **argv)
{
	if (argc != 7) {
		fputs("usage: peer count|list e1|timeslot 16|hr8|amr8|amr740 ul|dl OCTETS FILE\n", stderr);
		return 2;
	}
	listing = !strcmp(argv[1], "list");
	int columns = !strcmp(argv[2], "e1") ? E1_TIMESLOTS : 1, first = columns > 1;
	width = !strcmp(argv[3], "16") ? 2 : 1;
	enum osmo_tray_sync_pat_id pattern = width == 2 ? OSMO_TRAU_SYNCP_16_FR_EFR :
		!strcmp(argv[3], "hr8") ? OSMO_TRAU_SYNCP_8_HR :
		!strcmp(argv[3], "amr8") ? OSMO_TRAU_SYNCP_8_AMR_LOW : OSMO_TRAU_SYNCP_8_AMR_7K4;
	direction = !strcmp(argv[4], "dl") ? OSMO_TRAU_DIR_DL : OSMO_TRAU_DIR_UL;
	long octets = atol(argv[5]);

	struct stat file;
	const uint8_t *line = MAP_FAILED;
	int fd = open(argv[6], O_RDONLY);
	if (fd >= 0 && fstat(fd, &file) == 0)
		line = mmap(NULL, file.st_size, PROT_READ, MAP_PRIVATE, fd, 0);
	if (line == MAP_FAILED) {
		perror(argv[6]);
		return 1;
	}
	if (octets > file.st_size / columns)
		octets = file.st_size / columns;

	/* The library does not say where a frame was, so a list needs single octets. */
	int step = listing ? 1 : FRAME_OCTETS;
	if (listing)
		puts("subslot,offset,raw");
	silence_logging();
	for (int number = first; number < columns; number++)
		open_timeslot(number, pattern, step);

	for (fed = step; fed <= octets; fed += step, line += step * columns) {
		for (int number = first; number < columns; number++) {
			uint8_t column[FRAME_OCTETS];

			for (int i = 0; i < step; i++)
				column[i] = line[i * columns + number];
			osmo_i460_demux_in(&timeslots[number], column, step);
		}
	}
	if (!listing)
		printf("%ld %ld\n", decoded, converted);
	return 0;
}
