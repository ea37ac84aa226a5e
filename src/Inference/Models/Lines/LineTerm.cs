using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Lines;

/// <summary>One segment's sinusoids. The noise's proposal is fitted to the samples less the candidates that they stand for.</summary>
internal sealed class LineTerm(LineModel model) : ITerm
{
    private Extent _extent;

    public LineList Lines { get; } = new();

    public bool IsAbsent => Lines.Count == 0;

    public double LogPrior { get; private set; }

    /// <summary>To a density of each line's log amplitude and phase, which a faint line does not send soaring.</summary>
    public double LogJacobian
    {
        get
        {
            double total = 0;
            foreach (var line in Lines.All)
            {
                total += 2 * Math.Log(line.Amplitude);
            }

            return total;
        }
    }

    /// <summary>The set of candidates that the lines stand for.</summary>
    public uint Candidates(Extent extent) => model.Samples.Catalogue(extent).Identify(Lines.All, extent.Length);

    public void Attach(Extent extent)
    {
        _extent = extent;
        LogPrior = model.Samples.Prior.LogDensity(Lines.All, extent.Length);
    }

    /// <summary>Takes other lines for the same extent, whose prior is known.</summary>
    public void Take(ReadOnlySpan<Sinusoid> lines, double logPrior)
    {
        Lines.CopyFrom(lines);
        LogPrior = logPrior;
    }

    public Extent Remainder(Extent extent) =>
        IsAbsent ? extent : model.Samples.Catalogue(extent).Remainder(Candidates(extent), extent);

    public void Subtract(Extent stretch, Span<double> samples) =>
        Sinusoid.Subtract(Lines.All, _extent, stretch, samples);

    public bool Draw(Extent extent, RandomStream random) => model.Proposal.Draw(extent, random, Lines);

    public double LogProposal(Extent extent) => model.Proposal.LogDensity(extent, Lines.All);

    /// <summary>A stray from the prior could be of any size, so a start has only lines that the samples suggest.</summary>
    public void Disperse(Extent extent, RandomStream random)
    {
        const int MostTries = 20;
        for (var tries = 0; tries < MostTries; tries++)
        {
            if (
                Draw(extent, random)
                && model.Samples.Prior.Allows(Lines.All, extent.Length)
                && Lines.Count == uint.PopCount(Candidates(extent))
            )
            {
                return;
            }
        }

        Lines.Clear();
    }

    public void Keep(ITerm from, Extent extent)
    {
        var other = (LineTerm)from;
        Lines.CopyFrom(other.Lines.All);
        if (other._extent != extent)
        {
            foreach (ref var line in Lines.All)
            {
                line = line.Recentred(other._extent, extent);
            }
        }
    }

    public void Write(List<float> parameters) => LineDraws.Write(Lines.All, parameters);

    public int Read(ReadOnlySpan<float> parameters)
    {
        Lines.CopyFrom(LineDraws.Read(parameters));
        return LineDraws.Width(Lines.Count);
    }

    public void Save(List<double> values)
    {
        values.Add(Lines.Count);
        foreach (var line in Lines.All)
        {
            values.AddRange([line.Frequency, line.Cosine, line.Sine]);
        }
    }

    public int Restore(ReadOnlySpan<double> values)
    {
        var read = 1;
        Lines.Clear();
        while (Lines.Count < values[0])
        {
            Lines.TryAdd(Sinusoid.From(values[read..]));
            read += Sinusoid.Dimension;
        }

        return read;
    }
}

internal static class SegmentLines
{
    extension(SegmentState segment)
    {
        public LineTerm LineTerm => segment.Term<LineTerm>();

        public LineList Lines => segment.LineTerm.Lines;
    }
}
