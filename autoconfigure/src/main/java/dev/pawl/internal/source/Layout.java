package dev.pawl.internal.source;

import org.jspecify.annotations.Nullable;

/** One tool's way of naming files. */
interface Layout {

    /** Reads the name of a SQL file; null if it is not in this layout. */
    @Nullable
    ScriptName recognise(SourceFile file);
}
