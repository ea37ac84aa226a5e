using System.Runtime.CompilerServices;

namespace SdeCluster.Formats.Reading.Binary;

/// <summary>
/// A file's bytes for a library that trusts them. Damage can send its parser round a cycle of offsets, or on past the
/// end. It must read to do either, so here it meets an exception before it hangs or overflows the stack.
/// </summary>
/// <remarks>In a subclass, MemoryStream's other ways to read all come down to these two.</remarks>
internal sealed class GuardedStream(byte[] bytes) : MemoryStream(bytes, writable: false)
{
    /// <summary>A sound file is read a few times over at most, as its indexes are searched.</summary>
    private const int MostPasses = 32;
    private const int Allowance = 1 << 20;

    private long spent;

    public bool IsSpent => spent > (MostPasses * Length) + Allowance;

    /// <summary>Starts the count anew, for the next thing to be read.</summary>
    public void Renew() => spent = 0;

    public override int Read(byte[] buffer, int offset, int count) => Spend(count, base.Read(buffer, offset, count));

    public override int ReadByte() => Spend(1, Position < Length ? 1 : 0) * base.ReadByte();

    private int Spend(int asked, int read)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        spent += read;
        return read == 0 && asked > 0 ? throw new InvalidDataException("it is cut short")
            : IsSpent ? throw new InvalidDataException("its parts refer to each other without end")
            : read;
    }
}
