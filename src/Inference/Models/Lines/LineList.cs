namespace SdeCluster.Inference.Models.Lines;

/// <summary>A segment's lines in order of frequency, in a buffer that never grows.</summary>
internal sealed class LineList
{
    private readonly Sinusoid[] _lines = new Sinusoid[LinePrior.MostLines];

    public int Count { get; private set; }

    /// <summary>A line may be changed in place. The prior refuses any that has passed its neighbour.</summary>
    public Span<Sinusoid> All => _lines.AsSpan(0, Count);

    public void Clear() => Count = 0;

    public void CopyFrom(ReadOnlySpan<Sinusoid> sorted)
    {
        sorted.CopyTo(_lines);
        Count = sorted.Length;
    }

    /// <summary>False if the list is full.</summary>
    public bool TryAdd(Sinusoid line)
    {
        if (Count == _lines.Length)
        {
            return false;
        }

        var at = Count;
        for (; at > 0 && _lines[at - 1].Frequency > line.Frequency; at--)
        {
            _lines[at] = _lines[at - 1];
        }

        _lines[at] = line;
        Count++;
        return true;
    }

    public void RemoveAt(int index)
    {
        All[(index + 1)..].CopyTo(_lines.AsSpan(index));
        Count--;
    }
}
