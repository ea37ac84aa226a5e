using System.Runtime.CompilerServices;

namespace SdeCluster.Formats.Reading.Binary;

/// <summary>
/// A file's bytes for a library that trusts them. Damage can send its parser round a cycle of offsets, or on past the
/// end. It must read to do either, so here it meets an exception before it hangs or overflows the stack.
/// </summary>
internal sealed class GuardedStream(ReadOnlyMemory<byte> bytes) : Stream
{
    /// <summary>A sound file is read a few times over at most, as its indexes are searched.</summary>
    private const int MostPasses = 32;
    private const int Allowance = 1 << 20;

    private long spent;

    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Length => bytes.Length;

    public override long Position { get; set; }

    public bool IsSpent => spent > (MostPasses * Length) + Allowance;

    /// <summary>Starts the count anew, for the next thing to be read.</summary>
    public void Renew() => spent = 0;

    public override int Read(Span<byte> buffer)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        if (buffer.IsEmpty)
        {
            return 0;
        }

        if (Position < 0 || Position >= Length)
        {
            throw new InvalidDataException("it is cut short");
        }

        var count = (int)Math.Min(buffer.Length, Length - Position);
        spent += count;
        if (IsSpent)
        {
            throw new InvalidDataException("its parts refer to each other without end");
        }

        bytes.Span.Slice((int)Position, count).CopyTo(buffer);
        Position += count;
        return count;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int ReadByte()
    {
        Span<byte> one = stackalloc byte[1];
        ReadExactly(one);
        return one[0];
    }

    public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) =>
        new(Read(buffer.Span));

    public override Task<int> ReadAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
        Task.FromResult(Read(buffer, offset, count));

    public override long Seek(long offset, SeekOrigin origin) =>
        Position = origin switch
        {
            SeekOrigin.Begin => offset,
            SeekOrigin.Current => Position + offset,
            _ => Length + offset,
        };

    public override void Flush() { }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}
