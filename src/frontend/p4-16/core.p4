// The P4-16 core library, as stf provides it.
#ifndef _CORE_P4_
#define _CORE_P4_

error {
    NoError,
    PacketTooShort,
    NoMatch,
    StackOutOfBounds,
    HeaderTooShort,
    ParserTimeout,
    ParserInvalidArgument
}

match_kind { exact, ternary, lpm }

// The packet that a parser reads, with a cursor.
extern packet_in {
    void extract<T>(out T hdr);
    // For a header that has a varbit field.
    void extract<T>(out T variableSizeHeader, in bit<32> variableFieldSizeInBits);
    // Leaves the cursor where it is.
    T lookahead<T>();
    void advance(in bit<32> sizeInBits);
    // Of the whole packet, in bytes.
    bit<32> length();
}

// The packet that a deparser writes. Invalid headers add nothing to it.
extern packet_out {
    void emit<T>(in T hdr);
}

// Makes the parser reject with `toSignal` unless `check` holds.
extern void verify(in bool check, in error toSignal);

// Refuses the program unless `check` holds.
extern bool static_assert(bool check, string message);
extern bool static_assert(bool check);

@noWarn("unused")
action NoAction() {}

#endif
