/* The extension's configuration parameters. */
#ifndef SETTINGS_H
#define SETTINGS_H

extern int rifflesort_batch_size;
extern int rifflesort_list_size;
extern int rifflesort_max_memory_kb;
extern int rifflesort_progress_interval_ms; /* 0: no notices */

#endif
