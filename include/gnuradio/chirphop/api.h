// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/attributes.h>

/// Marks what the library exports. All else in it is hidden.
#ifdef gnuradio_chirphop_EXPORTS
#define CHIRPHOP_API __GR_ATTR_EXPORT
#else
#define CHIRPHOP_API __GR_ATTR_IMPORT
#endif
