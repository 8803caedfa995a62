#pragma once

/** Prepares NVS, the flash memory's store, for the settings and for the radio's calibration. */
void storage_start(void);
