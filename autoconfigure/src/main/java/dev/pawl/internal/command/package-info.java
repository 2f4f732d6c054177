/** One class for each thing that a user asks for. Each takes a connected database and the files. */
@NullMarked
package dev.pawl.internal.command;

import org.jspecify.annotations.NullMarked;
