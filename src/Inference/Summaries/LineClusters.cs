using SdeCluster.Inference.Models.Lines;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Preparing;

namespace SdeCluster.Inference.Summaries;

/// <summary>One sinusoid of one draw.</summary>
/// <param name="Draw">The draw's place among those of the segment.</param>
/// <param name="Wave">In the units of the standardised series.</param>
/// <param name="LogBackground">The draw's background at its frequency.</param>
/// <param name="IsDistinct">It stands out from that background, so that the samples speak for it, and not the prior or the rounding alone.</param>
internal sealed record DrawnLine(int Draw, Sinusoid Wave, double LogBackground, bool IsDistinct)
{
    /// <summary>The log density at the line, when its power is put on one of the Fourier frequencies of n samples.</summary>
    public double LogPsd(int n) => LogSpace.Sum(LogBackground, Math.Log(0.5 * Wave.Power * n));
}

/// <summary>The sinusoids that stand for one line, at most one from a draw.</summary>
internal sealed record LineCluster(IReadOnlyList<DrawnLine> Members, double Probability)
{
    public double Frequency { get; } = Quantiles.Of([.. Members.Select(member => member.Wave.Frequency)], 0.5);

    public (double Lower, double Median, double Upper) Band(Func<DrawnLine, double> quantity) =>
        Quantiles.Band([.. Members.Select(quantity)]);
}

/// <summary>The sinusoids of a segment's draws, sorted into the lines that most draws agree on and the rest.</summary>
/// <param name="Listed">Strongest first.</param>
/// <param name="Unlisted">Faint sinusoids, and those of doubtful lines.</param>
internal sealed record LineClusters(IReadOnlyList<LineCluster> Listed, IReadOnlyList<DrawnLine> Unlisted)
{
    private const double LeastProbability = 0.5;

    // A periodogram ordinate of noise is 1 on average and below this 19 times in 20. A line needs about 10 to be believed.
    private const double LeastStrength = 3;

    // The sinusoids of a draw are at least a Fourier frequency apart, so this reach on each side takes in no neighbour.
    private const double ReachInFourierFrequencies = 0.5;

    /// <param name="problem">For the lengths of the draws' own segments.</param>
    /// <param name="curves">The segment's draws.</param>
    /// <param name="n">The segment's length.</param>
    public static LineClusters Of(Problem problem, IReadOnlyList<CurveDraw> curves, int n) =>
        Of([.. curves.SelectMany((curve, d) => Read(problem, curve, d))], curves.Count, n);

    /// <summary>Takes the most crowded frequency, and from each draw the sinusoid nearest to it, until no crowd is left.</summary>
    public static LineClusters Of(IReadOnlyList<DrawnLine> all, int draws, int n)
    {
        var reach = ReachInFourierFrequencies / n;
        var free = all.Where(line => line.IsDistinct).OrderBy(line => line.Wave.Frequency).ToList();
        var listed = new List<LineCluster>();

        // A line's reach is two windows wide, so one of those holds half of its sinusoids.
        while (MostCrowded(free, reach) is var crowd && crowd.Count >= 0.5 * LeastProbability * draws)
        {
            var centre = crowd[crowd.Count / 2].Wave.Frequency;
            double Distance(DrawnLine line) => Math.Abs(line.Wave.Frequency - centre);
            var members = free.Where(line => Distance(line) <= reach)
                .GroupBy(line => line.Draw)
                .Select(ofDraw => ofDraw.MinBy(Distance)!)
                .ToList();
            free = [.. free.Except(members)];
            if (members.Count >= LeastProbability * draws)
            {
                listed.Add(new LineCluster(members, (double)members.Count / draws));
            }
        }

        return new LineClusters(
            [.. listed.OrderByDescending(cluster => cluster.Band(line => line.Wave.Amplitude).Median)],
            [.. all.Except(listed.SelectMany(cluster => cluster.Members))]
        );
    }

    private static DrawnLine[] Read(Problem problem, CurveDraw curve, int d)
    {
        var waves = curve.Lines;
        if (waves.Length == 0)
        {
            return [];
        }

        var length = curve.Extent(problem).Length;
        var background = curve.Model.Curves([.. waves.Select(wave => wave.Frequency)])(curve.Parameters).ToArray();
        bool IsDistinct(Sinusoid wave, double logPsd) =>
            wave.Strength(length, logPsd) >= LeastStrength && wave.Amplitude > problem.RoundingAmplitude;

        return [.. waves.Zip(background, (wave, logPsd) => new DrawnLine(d, wave, logPsd, IsDistinct(wave, logPsd)))];
    }

    private static List<DrawnLine> MostCrowded(List<DrawnLine> sorted, double window)
    {
        var best = 0..0;
        var first = 0;
        for (var last = 0; last < sorted.Count; last++)
        {
            while (sorted[last].Wave.Frequency - sorted[first].Wave.Frequency > window)
            {
                first++;
            }

            if (last + 1 - first > best.End.Value - best.Start.Value)
            {
                best = first..(last + 1);
            }
        }

        return sorted[best];
    }
}
