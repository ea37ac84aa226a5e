namespace SdeCluster.Inference.Cycles;

/// <summary>Moves lines between cycles. Each move is fitted in full, and stands only if the evidence rises.</summary>
internal sealed class Regrouping(CycleGrower grower)
{
    private const int MostDivisor = 8;
    private const int ManyHarmonics = 20;

    // From this ratio, as of a week to a day, a cycle that stands out among a slower one's harmonics is a cycle of its own.
    private const int LeastRatioApart = 4;

    // With fewer periods the harmonics are so dense that they can stand in for the noise, and then all seem strong.
    private const int FewPeriods = 6;

    // In Fourier frequencies.
    private const double Tolerance = 0.4;

    /// <summary>With a cycle at the fundamental that suits it best, and with any cycles that are its harmonics. Null if it is so already.</summary>
    public CycleFit? Rebased(CycleFit fit, Cycle cycle, Scan scan)
    {
        var (n, costOfLone) = (fit.Length, fit.CostOfLoneIn(scan));
        var lines = fit
            .Cycles.SelectMany(owner =>
                owner.Harmonics.Select(harmonic => (Owner: owner, Harmonic: harmonic, Seen: owner.Seen(harmonic)))
            )
            .OrderBy(line => line.Seen)
            .ToList();
        var seen = lines.ConvertAll(line => line.Seen);
        (Cycle? Owner, double Strength) At(double frequency)
        {
            var place = seen.BinarySearch(Sinusoid.Fold(frequency) - (Tolerance / n));
            place = place < 0 ? ~place : place;
            return place < seen.Count && seen[place] < Sinusoid.Fold(frequency) + (Tolerance / n)
                    ? ((Cycle?)lines[place].Owner, lines[place].Harmonic.Strength)
                : fit.IsTaken(frequency) ? (null, double.NaN)
                : (null, scan.Power(frequency) / Math.Max(1, scan.Level(frequency)));
        }

        // Another cycle can join only as a whole, so its own frequency must be one of the multiples.
        bool CanJoin(Cycle other, double frequency) =>
            other.Fixing == Fixing.None
            && (
                other.Harmonics.Length == 1
                || Sinusoid.Fold(other.Frequency / frequency) * frequency * n < Tolerance
                    && other.Frequency > 0.75 * frequency
            );
        (double Frequency, WeighedHarmonics Harmonics, Cycle[] Joined) Option(double frequency, Func<Cycle, bool> takes)
        {
            var count = Math.Min(
                Cycle.MostHarmonics(frequency, n),
                (int)(2 * cycle.Highest * cycle.Frequency / frequency) + 8
            );
            var found = Enumerable.Range(1, count).Select(k => At(k * frequency)).ToList();
            var harmonics = HarmonicPrior.Weigh(
                [.. found.Select(line => line.Owner is null || takes(line.Owner) ? line.Strength : double.NaN)],
                frequency,
                costOfLone
            );
            return (
                frequency,
                harmonics,
                [.. harmonics.Present.Select(harmonic => found[harmonic.Multiple - 1].Owner).OfType<Cycle>().Distinct()]
            );
        }

        var alone = Option(cycle.Frequency, owner => owner == cycle).Harmonics.LogFactor;
        // Folded harmonics can all be multiples of a slower frequency, in another order. The loudest line then tells the true one.
        var loudest = cycle.Harmonics.MaxBy(harmonic => cycle.Line(harmonic).Power);
        if (
            cycle is { Fixing: Fixing.None, Harmonics.Length: > ManyHarmonics }
            && loudest.Multiple > 1
            && grower.Grow(fit.Without(cycle), new Cycle(cycle.Seen(loudest), []), cycle.Harmonics.Length) is { } plain
            && plain.Score > fit.Score
        )
        {
            return plain;
        }

        // A slower fundamental must be as clear as a line of its own, or the noise between the lines has been taken for harmonics.
        foreach (var multiple in Enumerable.Range(2, cycle.Fixing == Fixing.None ? MostDivisor - 1 : 0).Reverse())
        {
            var strays = cycle
                .Harmonics.Where(harmonic => harmonic.Multiple % multiple != 0)
                .Sum(harmonic => harmonic.Strength - 4);
            if (
                cycle.Strongest.Multiple % multiple == 0
                && (strays < fit.CostOfLone || cycle.Frequency * n < FewPeriods)
                && grower.Grow(
                    fit.Without(cycle),
                    new Cycle(Sinusoid.Fold(multiple * cycle.Frequency), []),
                    cycle.Highest / multiple
                )
                    is { } faster
                && faster.Score > fit.Score - fit.CostOfLone
            )
            {
                return faster;
            }
        }

        var options = Enumerable
            .Range(1, cycle.Fixing == Fixing.None ? MostDivisor : 1)
            .Select(divisor => cycle.Frequency / divisor)
            .Where(frequency => frequency >= Cycle.Lowest(n))
            .Select(frequency => Option(frequency, owner => owner == cycle || CanJoin(owner, frequency)))
            .Where(option =>
                option.Joined.Contains(cycle) && (option.Frequency != cycle.Frequency || option.Joined.Length > 1)
            )
            .Where(option => option.Harmonics.LogFactor > alone + (option.Joined.Length > 1 ? 0 : fit.CostOfLone))
            .OrderByDescending(option => option.Harmonics.LogFactor)
            .Take(2);
        foreach (var (frequency, harmonics, joined) in options)
        {
            var seed = new Cycle(frequency, []) { Fixing = cycle.Fixing };
            var likely = harmonics.Present[^1].Multiple;
            var best = grower.Grow(fit.Without(joined), seed, likely);
            Cycle[] apart =
            [
                .. joined.Where(one => one.Harmonics.Length > 1 && one.Frequency > (LeastRatioApart - 0.5) * frequency),
            ];
            if (apart.Length > 0 && grower.Grow(fit.Without(joined.Except(apart)), seed, likely) is { } beside)
            {
                // The slower one's frequency is as good as given.
                best =
                    best is null
                    || beside.Score + beside.CostOf(beside.Cycles[^1]) - beside.Cycles[^1].Occam > best.Score + 3
                        ? beside
                        : best;
            }

            if (
                best is not null
                && best.Score > fit.Score + (joined.Length > 1 ? 0 : fit.CostOfLone)
                && best.Cycles[^1].Harmonics.Length > 1
            )
            {
                return best;
            }
        }

        return null;
    }

    /// <summary>With the harmonic that is most out of step as a line of its own, if it is a steady one. Otherwise null.</summary>
    public CycleFit? Freed(CycleFit fit, Cycle cycle)
    {
        var timed = CycleNewton.Timed(fit.Noise.Weigh(fit.Whitened));
        double Misfit(Harmonic harmonic)
        {
            var (line, moment) = (cycle.Line(harmonic), Sinusoid.Project(harmonic.Multiple * cycle.Frequency, timed));
            return 12
                * Math.Pow(((line.Sine * moment.Cosine) - (line.Cosine * moment.Sine)) / line.Amplitude / fit.Length, 2)
                / fit.Noise.RoughInformation(line.Frequency);
        }

        var worst = cycle
            .Harmonics.Where(harmonic => harmonic != cycle.Strongest)
            .Select(harmonic => (Harmonic: harmonic, Misfit: Misfit(harmonic)))
            .DefaultIfEmpty()
            .MaxBy(line => line.Misfit);
        if (!(worst.Misfit > Math.Log(fit.Length)))
        {
            return null;
        }

        var rest = cycle with { Harmonics = Array.FindAll(cycle.Harmonics, harmonic => harmonic != worst.Harmonic) };
        var wave = cycle.Line(worst.Harmonic).Folded(fit.Length);
        var lone = new Cycle(
            wave.Frequency,
            [worst.Harmonic with { Multiple = 1, Cosine = wave.Cosine, Sine = wave.Sine }]
        );
        var parted = fit.Without(cycle).With(rest, lone).Refitted();
        (rest, lone) = (parted.Cycles[^2], parted.Cycles[^1]);
        return
            grower.Grow(parted.Without(rest), rest) is { } first
            && grower.Grow(first.Without(lone), lone) is { } freed
            && freed.Score > fit.Score + 1
            && Wander.At(freed, freed.Cycles[^1].Frequency)?.DriftProbability(freed.Cycles[^1].Lines.First())
                is not > 0.5
            ? freed
            : null;
    }
}
