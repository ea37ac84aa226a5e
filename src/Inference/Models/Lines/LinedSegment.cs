using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Lines;

/// <summary>
/// One segment's lines, and the background of what they leave. The background's proposal is fitted to the samples less
/// the candidates that these lines stand for, so it is still a pure function of an extent.
/// </summary>
internal sealed class LinedSegment(LinedSegmentModel model) : ISegment
{
    public Extent Extent { get; private set; }

    public LineList Lines { get; private set; } = new();

    public IBackground Background { get; private set; } = model.Background.CreateBackground();

    /// <summary>The prior of the lines. If it is minus infinity, the background was never set.</summary>
    public double LogPriorOfLines { get; private set; }

    public double LogLikelihood => IsAllowed ? Background.LogLikelihood : double.NegativeInfinity;

    /// <summary>As a density of each line's log amplitude and phase, which a faint line does not send soaring.</summary>
    public double LogPrior
    {
        get
        {
            var total = IsAllowed ? Background.LogPrior + LogPriorOfLines : double.NegativeInfinity;
            foreach (var line in Lines.All)
            {
                total += 2 * Math.Log(line.Amplitude);
            }

            return total;
        }
    }

    public double LogWeight => IsAllowed ? LogWeightOfLines + Background.LogWeight : double.NegativeInfinity;

    /// <summary>The lines are drawn afresh, and the background is carried.</summary>
    public double LogTarget => IsAllowed ? LogWeightOfLines + Background.LogTarget : double.NegativeInfinity;

    public bool IsAllowed => double.IsFinite(LogPriorOfLines);

    /// <summary>The set of candidates that the lines stand for.</summary>
    public uint Candidates => model.Samples.Catalogue(Extent).Identify(Lines.All, Extent.Length);

    /// <summary>The extent without those candidates.</summary>
    public Extent BackgroundExtent =>
        Lines.Count == 0 ? Extent : model.Samples.Catalogue(Extent).Beneath(Candidates, Extent);

    private double LogWeightOfLines => LogPriorOfLines - model.Proposal.LogDensity(Extent, Lines.All);

    public void Draw(Extent extent, RandomStream random)
    {
        if (DrawLines(extent, random))
        {
            Background.Draw(BackgroundExtent, random);
        }
    }

    public void Disperse(Extent extent, RandomStream random)
    {
        // A stray from the prior could be of any size, so a start has only lines that the samples suggest.
        const int MostTries = 20;
        var tries = 0;
        while (tries < MostTries && !(DrawLines(extent, random) && Lines.Count == uint.PopCount(Candidates)))
        {
            tries++;
        }

        if (tries == MostTries)
        {
            Lines.Clear();
            Attach(extent);
        }

        Background.Disperse(BackgroundExtent, random);
    }

    public void Transport(ISegment from, Extent extent, RandomStream random)
    {
        if (DrawLines(extent, random))
        {
            Background.Transport(((LinedSegment)from).Background, BackgroundExtent, random);
        }
    }

    public void Keep(ISegment from, Extent extent)
    {
        var other = (LinedSegment)from;
        Lines.CopyFrom(other.Lines.All);
        foreach (ref var line in Lines.All)
        {
            line = line.Recentred(other.Extent, extent);
        }

        if (Attach(extent))
        {
            Background.Keep(other.Background, BackgroundExtent);
        }
    }

    public bool Scan(Extent stretch, bool backwards, Span<double> logLikelihoods) =>
        Lines.Count == 0
            ? Background.Scan(stretch, backwards, logLikelihoods)
            : Background.Scan(model.Samples.Less(Lines.All, Extent, stretch), backwards, logLikelihoods);

    public void Write(List<float> parameters)
    {
        Background.Write(parameters);
        LineDraws.Write(Lines.All, parameters);
    }

    public void Read(Extent extent, ReadOnlySpan<float> parameters)
    {
        Lines.CopyFrom(LineDraws.Read(parameters));
        if (Attach(extent))
        {
            Background.Read(BackgroundExtent, parameters);
        }
    }

    public void Save(List<double> values)
    {
        values.Add(Lines.Count);
        foreach (var line in Lines.All)
        {
            values.AddRange([line.Frequency, line.Cosine, line.Sine]);
        }

        Background.Save(values);
    }

    public int Restore(Extent extent, ReadOnlySpan<double> values)
    {
        var read = 1;
        Lines.Clear();
        while (Lines.Count < values[0])
        {
            Lines.TryAdd(Sinusoid.From(values[read..]));
            read += Sinusoid.Dimension;
        }

        Attach(extent);
        return read + Background.Restore(BackgroundExtent, values[read..]);
    }

    public void Release() => Background.Release();

    /// <summary>Turns to an extent with the present lines. If the prior allows them, the background must be set next.</summary>
    public bool Attach(Extent extent)
    {
        Extent = extent;
        LogPriorOfLines = model.Samples.Prior.LogDensity(Lines.All, extent.Length);
        if (IsAllowed)
        {
            Background.Observe(Lines.Count == 0 ? [] : model.Samples.Less(Lines.All, extent, extent), extent);
        }

        return IsAllowed;
    }

    /// <summary>Takes other lines, whose residual the background has just tried.</summary>
    public void AcceptLines(ReadOnlySpan<Sinusoid> lines, double logPrior)
    {
        Lines.CopyFrom(lines);
        LogPriorOfLines = logPrior;
        Background.AcceptResidual();
    }

    /// <summary>Works everything out afresh from the parameters, as a chain restored from a checkpoint would.</summary>
    public void Refresh()
    {
        Attach(Extent);
        Background.Keep(Background, BackgroundExtent);
    }

    /// <summary>Becomes an accepted proposal for the same extent, which is left with this segment's old buffers.</summary>
    public void Become(LinedSegment proposed)
    {
        (Lines, proposed.Lines) = (proposed.Lines, Lines);
        (Background, proposed.Background) = (proposed.Background, Background);
        LogPriorOfLines = proposed.LogPriorOfLines;
    }

    private bool DrawLines(Extent extent, RandomStream random)
    {
        if (model.Proposal.Draw(extent, random, Lines))
        {
            return Attach(extent);
        }

        Extent = extent;
        LogPriorOfLines = double.NegativeInfinity;
        return false;
    }
}
