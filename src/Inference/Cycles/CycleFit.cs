namespace SdeCluster.Inference.Cycles;

/// <summary>Some cycles of a segment, and what they leave of its samples. It never changes.</summary>
internal sealed class CycleFit
{
    private const double OddsOfCalendar = 0.25;

    // In Fourier frequencies. Lines come in bands, and a modulated one has close companions.
    private static readonly int[] s_neighbourhoods = [4, 32];

    private Background? _noise;
    private double[]? _whitened;
    private double[]? _frequencies;

    /// <param name="cycles">None has no harmonics.</param>
    /// <param name="residual">With any finite values in its gaps.</param>
    /// <param name="missing">Rising.</param>
    public CycleFit(Cycle[] cycles, double[] residual, int[] missing) =>
        (Cycles, Residual, Missing) = (cycles, residual, missing);

    public Cycle[] Cycles { get; }

    public double[] Residual { get; }

    public int[] Missing { get; }

    public int Length => Residual.Length;

    public int Lines => Cycles.Sum(cycle => cycle.Harmonics.Length);

    public Background Noise => _noise ??= Background.Of(Residual, Missing);

    public double[] Whitened => _whitened ??= Noise.Whiten(Residual);

    /// <summary>The log of the evidence times the prior odds, up to a constant.</summary>
    public double Score
    {
        get
        {
            // Each cycle's frequency is weighed among the stronger ones.
            List<double> stronger = [];
            var total = Noise.LogEvidence;
            foreach (var cycle in Cycles.OrderByDescending(cycle => cycle.Power))
            {
                total -= cycle.Occam + CostOfFrequency(cycle, stronger);
                stronger.Add(cycle.Seen(cycle.Strongest));
            }

            return total;
        }
    }

    private double[] Frequencies =>
        _frequencies ??= [.. Cycles.SelectMany(cycle => cycle.Harmonics.Select(cycle.Seen)).Order()];

    /// <summary>Minus the log prior odds of a lone line at one place, with none near.</summary>
    public double CostOfLone => Math.Log(4.0 * Length);

    /// <summary>The same among the other cycles, and the lines that a scan of the residual still shows. In a crowd, more coincide by chance.</summary>
    public double CostOfLoneIn(Scan scan) =>
        CostOfLone - Math.Log(1 + Cycles.Length + scan.Summits(Math.Log(Length) + 1, 0).Count);

    /// <summary>All that a cycle's prior takes from its gain in log likelihood, given the others.</summary>
    public double CostOf(Cycle cycle) =>
        cycle.Occam
        + CostOfFrequency(
            cycle,
            [.. Cycles.Where(other => other.Power > cycle.Power).Select(other => other.Seen(other.Strongest))]
        );

    /// <summary>How much less its amplitudes cost than in the quieter noise of a fit with further cycles, which pins them down more.</summary>
    public double SavedOver(CycleFit fuller) =>
        Cycles.Sum(cycle =>
            cycle.Harmonics.Sum(harmonic =>
                Math.Log(
                    fuller.Noise.RoughInformation(cycle.Seen(harmonic)) / Noise.RoughInformation(cycle.Seen(harmonic))
                ) / (1 + harmonic.Slack)
            )
        );

    /// <summary>Whether a frequency cannot be told from that of one of the lines.</summary>
    public bool IsTaken(double frequency)
    {
        var place = Array.BinarySearch(Frequencies, Sinusoid.Fold(frequency) - (Cycle.Resolution / Length));
        place = place < 0 ? ~place : place;
        return place < Frequencies.Length
            && Frequencies[place] < Sinusoid.Fold(frequency) + (Cycle.Resolution / Length);
    }

    public CycleFit With(params IEnumerable<Cycle> added) => Replacing([], added);

    public CycleFit Without(params IEnumerable<Cycle> removed) => Replacing(removed, []);

    /// <summary>With another description of the same waveform.</summary>
    public CycleFit Renaming(Cycle cycle, Cycle same) =>
        new(Array.ConvertAll(Cycles, other => other == cycle ? same : other), Residual, Missing)
        {
            _noise = _noise,
            _whitened = _whitened,
        };

    /// <summary>With all the cycles at their posterior mode, by turns with the noise.</summary>
    public CycleFit Refitted()
    {
        const int MostTurns = 6;
        var fit = this;
        for (var turn = 0; turn < MostTurns && Cycles.Length > 0; turn++)
        {
            var (cycles, residual) = CycleNewton.Refine(fit.Cycles, fit.Residual, fit.Noise);
            (var before, fit) = (fit.Noise.LogEvidence, new CycleFit(cycles, residual, Missing));
            if (fit.Noise.LogEvidence < before + 3)
            {
                break;
            }
        }

        return fit;
    }

    private CycleFit Replacing(IEnumerable<Cycle> removed, IEnumerable<Cycle> added)
    {
        double[] residual = [.. Residual];
        var cycles = Cycles.ToList();
        foreach (var cycle in removed)
        {
            cycles.Remove(cycle);
            cycle.AddTo(residual, 1);
        }

        foreach (var cycle in added)
        {
            cycles.Add(cycle);
            cycle.AddTo(residual, -1);
        }

        return new CycleFit([.. cycles], residual, Missing);
    }

    // Half the prior is uniform in the frequency, and half in its logarithm. A line counts as placed no better than one that can just be
    // told, since a real one drifts. Otherwise any two strong lines whose ratio is near a fraction would be joined.
    private double CostOfFrequency(Cycle cycle, List<double> stronger)
    {
        const double JustTold = 13;
        if (cycle.Fixing != Fixing.None)
        {
            return cycle.Fixing == Fixing.Given ? 0 : -Math.Log(OddsOfCalendar);
        }

        var information = cycle.Harmonics.Sum(harmonic =>
            Math.Pow(harmonic.Multiple, 2) * Math.Min(harmonic.Strength / Math.Pow(1 + harmonic.Slack, 2), JustTold)
        );
        var width = Math.Sqrt(3 / (Math.PI * Math.Max(information, 1)));

        // One cycle is expected anywhere. The more there are, here or near this one, the more are expected.
        static double Expected(int count) => count * count / (count + 3.0);
        var anywhere = (1 + (0.5 / (cycle.Frequency * Math.Log(Length / 4.0)))) / Length;
        var nearby = s_neighbourhoods.Sum(reach =>
            Expected(stronger.Count(line => Math.Abs(line - cycle.Frequency) * Length < reach)) / (2 * reach)
        );
        return -Math.Log(width * (((1 + Expected(stronger.Count)) * anywhere) + nearby));
    }
}
