namespace SdeCluster.Inference.Summaries;

/// <summary>
/// Lines that lie near the multiples of one of them. If they are its harmonics, each measures the same fundamental, and their
/// disagreement shows even a steady trend in their phases, which leaves nothing in the residuals.
/// </summary>
internal sealed class HarmonicFamily
{
    private const double ReachInFourierFrequencies = 0.5;

    private readonly double _fundamental;
    private readonly (int Line, int Multiple)[] _members;

    private HarmonicFamily(IReadOnlyList<double> frequencies, int first, int length)
    {
        _fundamental = frequencies[first];
        List<(int Line, int Multiple)> members = [(first, 1)];
        foreach (var (line, frequency) in frequencies.Index())
        {
            var multiple = (int)Math.Round(frequency / _fundamental);
            if (multiple > 1 && Math.Abs(frequency - (multiple * _fundamental)) < ReachInFourierFrequencies / length)
            {
                members.Add((line, multiple));
            }
        }

        _members = [.. members];
    }

    /// <summary>The largest family among these lines of a segment; null if no line has a harmonic.</summary>
    public static HarmonicFamily? Among(IReadOnlyList<double> frequencies, int length) =>
        frequencies
            .Select((_, first) => new HarmonicFamily(frequencies, first, length))
            .Where(family => family._members.Length > 1)
            .MaxBy(family => family._members.Length);

    /// <summary>
    /// Takes the members for exact harmonics. If there are m, whose estimates are N(f, v), the Bayes factor against free frequencies is
    /// <code>
    ///   ν₀^(m − 1) ∫ Π N(multiple × ν; f, v) dν
    /// </code>
    /// since a harmonic is one of the 1/(2ν₀) multiples below ½, and a free frequency has the density 2.
    /// </summary>
    /// <param name="free">Every line's frequency, in cycles a sample.</param>
    /// <returns>The log of that factor, and every line's frequency given exact harmonics.</returns>
    public (double LogRatio, (double Mean, double Variance)[] Estimates) Tie((double Mean, double Variance)[] free)
    {
        var members = Array.ConvertAll(_members, member =>
            (member.Multiple, free[member.Line].Mean, free[member.Line].Variance)
        );
        var precision = members.Sum(line => (double)line.Multiple * line.Multiple / line.Variance);
        var best = members.Sum(line => line.Multiple * line.Mean / line.Variance) / precision;
        var misfit = members.Sum(line => Math.Pow(line.Mean - (line.Multiple * best), 2) / line.Variance);
        var logVolume = Math.Log(2 * Math.PI / precision) - members.Sum(line => Math.Log(2 * Math.PI * line.Variance));

        (double Mean, double Variance)[] tied = [.. free];
        foreach (var (line, multiple) in _members)
        {
            tied[line] = (multiple * best, (double)multiple * multiple / precision);
        }

        return (((_members.Length - 1) * Math.Log(_fundamental)) + (0.5 * (logVolume - misfit)), tied);
    }
}
