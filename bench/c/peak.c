/* Runs a command with its output discarded, and prints its peak resident memory in KiB.
 *
 * Linux starts that figure at the size of the process that called exec, so a
 * direct child of the benchmark would be charged with the benchmark's memory.
 */
#include <stdio.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

int main(int argc, char **argv)
{
	struct rusage usage;
	int status;

	if (argc < 2) {
		fputs("usage: peak COMMAND...\n", stderr);
		return 2;
	}
	pid_t child = fork();
	if (child == 0) {
		if (freopen("/dev/null", "w", stdout))
			execvp(argv[1], argv + 1);
		perror(argv[1]);
		_exit(1);
	}
	if (child < 0 || wait4(child, &status, 0, &usage) < 0) {
		perror(argv[1]);
		return 1;
	}
	printf("%ld\n", usage.ru_maxrss);
	return status != 0;
}
