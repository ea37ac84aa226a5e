namespace SdeCluster.Inference.Cycles;

/// <summary>
/// Finds the cycles of one segment. It adds the loudest, then what those hid, and so on, and is lenient while other lines still
/// disturb the noise. Then it regroups the lines, and drops each cycle that is not more likely than not, given the rest.
/// </summary>
internal sealed class CycleSearch
{
    private const int MostLines = 1500;
    private const int MostRounds = 4;
    private const int FewestSamples = 12;

    // The search ends after this many trials that do not pay, and one more for each that did.
    private const int Patience = 6;

    private readonly CycleGrower _grower;
    private readonly Regrouping _regrouping;
    private readonly CancellationToken _cancellation;
    private readonly CycleFit _empty;
    private readonly List<double> _tried = [];
    private readonly List<(CycleFit Fit, double LogOdds)> _refuted = [];
    private CycleFit _fit;

    // Less the trials that paid.
    private int _failures;

    /// <param name="samples">Of about unit size, with any finite values in their gaps.</param>
    /// <param name="missing">Rising.</param>
    /// <param name="cancellation">Is heeded at every trial.</param>
    public CycleSearch(double[] samples, int[] missing, CancellationToken cancellation = default)
    {
        _grower = new CycleGrower(samples.Length, missing);
        _regrouping = new Regrouping(_grower);
        _cancellation = cancellation;
        _fit = _empty = new CycleFit([], samples, missing);
    }

    /// <summary>The periods that the user gave and that are less likely than not, each as it would have been fitted.</summary>
    public IReadOnlyList<(CycleFit Fit, double LogOdds)> Refuted => _refuted;

    private int Length => _fit.Length;

    // A strength that no ordinate of a broad peak comes near.
    private double Loud => 4 * Math.Log(Length);

    /// <summary>The fit, and the log odds of each of its cycles.</summary>
    /// <param name="known">Frequencies to try as they are, without harmonics.</param>
    public (CycleFit Fit, double[] LogOdds) Run(IEnumerable<Cycle> known)
    {
        if (Length - _fit.Missing.Length < FewestSamples)
        {
            return (_fit, []);
        }

        for (var round = 0; round < MostRounds && AddAll(); round++)
        {
            // Regrouping can let a line go, which the next round must be free to take up.
            _tried.RemoveAll(_fit.IsTaken);
            if (round + 1 < MostRounds)
            {
                Regroup();
            }

            Prune();
        }

        DropTogether();
        foreach (var cycle in known.OrderByDescending(cycle => cycle.Frequency))
        {
            Try(cycle);
        }

        var odds = Prune();
        return
            _fit.Score > _empty.Score
            || odds.Any(one => one > CycleOdds.Decisive)
            || Array.Exists(_fit.Cycles, cycle => cycle.Fixing == Fixing.Given)
            ? (_fit, odds)
            : (_empty, []);
    }

    private bool AddAll()
    {
        var (added, unfitted) = (0, 0);
        while (_failures < Patience && _fit.Lines < Math.Min(MostLines, (Length - _fit.Missing.Length) / 4))
        {
            _cancellation.ThrowIfCancellationRequested();
            if (Next(combsFirst: int.IsPow2(added + 1)) is not var (frequency, harmonics))
            {
                break;
            }

            _tried.Add(frequency);
            var grown = _grower.Grow(_fit, new Cycle(frequency, []), harmonics);

            // A peak of the noise would be eaten line by line, and each would seem to pay.
            var pays = grown?.Score > _fit.Score && CycleOdds.AgainstPeak(grown, grown.Cycles[^1]) > 0;
            _failures += pays ? -1 : 1;
            if (
                grown is null
                || grown.Noise.LogEvidence < _fit.Noise.LogEvidence + (0.4 * grown.CostOf(grown.Cycles[^1]))
            )
            {
                continue;
            }

            if (CycleOdds.IsTail(grown, grown.Cycles[^1]))
            {
                break;
            }

            added++;
            _fit = grown;
            Rebase();
            if (++unfitted > _fit.Cycles.Length / 8 && _fit.Cycles.Length > 1)
            {
                (_fit, unfitted) = (_fit.Refitted(), 0);
            }
        }

        return added > 0;
    }

    // Of the last cycle.
    private void Rebase()
    {
        const int MostMoves = 3;
        for (var move = 0; move < MostMoves && _fit.Cycles.Length > 0; move++)
        {
            if (_regrouping.Rebased(_fit, _fit.Cycles[^1], Whitened()) is not { } rebased)
            {
                return;
            }

            _fit = rebased;
        }
    }

    // From the last cycle, which is then last but one.
    private void Free()
    {
        const int MostMoves = 8;
        for (var move = 0; move < MostMoves && _fit.Cycles.Length > 0; move++)
        {
            if (_regrouping.Freed(_fit, _fit.Cycles[move == 0 ? ^1 : ^2]) is not { } freed)
            {
                return;
            }

            _fit = freed;
        }
    }

    private Scan Whitened() => Scan.Whitened(_fit.Noise.Weigh(_fit.Whitened), _fit.Noise, fineness: 4);

    // A comb of many faint lines, or a loud line, or a faint one. Few samples give no level to judge by, so the highest is always tried.
    private (double Frequency, int Harmonics)? Next(bool combsFirst)
    {
        var logLength = Math.Log(Length);
        bool IsFresh(double frequency) =>
            !_fit.IsTaken(frequency)
            && _tried.TrueForAll(tried => Math.Abs(tried - frequency) * Length > Cycle.Resolution);
        var whitened = new Lazy<Scan>(Whitened);
        var floor = _fit.Missing.Length == 0 ? 0.8 : 0;
        var combs = new Lazy<List<(double Frequency, int Harmonics, double Score)>>(() => whitened.Value.Combs(floor));
        (double, int)? Comb(double leastScore) =>
            combs
                .Value.Where(comb =>
                    comb.Score > leastScore
                    && !_tried.Exists(tried => Math.Abs(tried - comb.Frequency) * Length * comb.Harmonics < 1)
                )
                .OrderByDescending(comb => comb.Score)
                .Select(comb => ((double, int)?)(comb.Frequency, comb.Harmonics))
                .FirstOrDefault();
        (double, int)? Line(Scan scan, double leastRatio, double lowest) =>
            scan.Summits(leastRatio, lowest)
                .OrderByDescending(summit => summit.Power)
                .Where(summit => IsFresh(summit.Frequency))
                .Select(summit => ((double, int)?)(summit.Frequency, 1))
                .FirstOrDefault();

        var tapered = Scan.Tapered(_grower.Tapered(_fit.Residual));
        return Line(tapered, Loud, 0)
            ?? (combsFirst ? Comb(3 * logLength) : null)
            ?? Line(whitened.Value, logLength + 1, floor)
            ?? Comb(logLength - 1)
            ?? (_failures < 2 && _tried.Count < _fit.Cycles.Length + 2 && Length < 2048 ? Line(tapered, 2, 0) : null)
            ?? (_fit.Cycles.Length > 2 ? Line(whitened.Value, Math.Min(logLength, 8), floor) : null);
    }

    private void Regroup()
    {
        _fit = _fit.Refitted();
        foreach (
            var frequency in _fit
                .Cycles.OrderByDescending(cycle => cycle.Power)
                .Select(cycle => cycle.Frequency)
                .ToList()
        )
        {
            _cancellation.ThrowIfCancellationRequested();
            if (
                Array.Find(_fit.Cycles, cycle => Math.Abs(cycle.Frequency - frequency) * Length < 0.25) is not { } cycle
            )
            {
                continue;
            }

            var others = _fit.Without(cycle);
            var grown = IsDouble(others, cycle) ? null : _grower.Grow(others, cycle);
            _fit = grown ?? others.Refitted();
            if (grown is not null)
            {
                Rebase();
                Free();
            }
        }

        _fit = _fit.Refitted();
    }

    // The fit has drawn it onto a stronger line, where the two stand for one that swells or glides.
    private bool IsDouble(CycleFit others, Cycle cycle) =>
        others
            .Cycles.SelectMany(other => other.Lines)
            .Any(line =>
                line.Power >= cycle.Power
                && Math.Abs(Sinusoid.Fold(line.Frequency) - cycle.Seen(cycle.Strongest)) * Length < Cycle.Resolution
            );

    // The weakest goes first. Returns the log odds of those that stay.
    private double[] Prune()
    {
        while (true)
        {
            var odds = new Dictionary<Cycle, double>();
            var count = _fit.Cycles.Length;
            foreach (
                var cycle in _fit.Cycles.OrderBy(cycle => cycle.Harmonics.Sum(harmonic => harmonic.Strength)).ToList()
            )
            {
                _cancellation.ThrowIfCancellationRequested();
                odds[cycle] = CycleOdds.Of(_fit, cycle);
                if (!(odds[cycle] > 0))
                {
                    if (cycle.Fixing == Fixing.Given)
                    {
                        // The refuted cycle goes last, where its reader looks for it.
                        _refuted.Add((_fit.Without(cycle).With(cycle), odds[cycle]));
                    }

                    _fit = _fit.Without(cycle);
                    _tried.Add(cycle.Seen(cycle.Strongest));
                }
            }

            if (_fit.Cycles.Length == count)
            {
                return Array.ConvertAll(_fit.Cycles, cycle => odds[cycle]);
            }

            _fit = _fit.Refitted();
        }
    }

    // Several cycles can stand in for a red noise, and then each is needed beside the others.
    private void DropTogether()
    {
        var all = _fit;
        var ranked = all.Cycles.OrderByDescending(cycle => cycle.Harmonics.Sum(harmonic => harmonic.Strength)).ToList();
        var best = all.Score;
        for (var kept = 1; kept < ranked.Count; kept *= 2)
        {
            var fewer = all.Without(ranked.Skip(kept));
            if (fewer.Score + fewer.SavedOver(all) is var score && score > best)
            {
                (_fit, best) = (fewer.Refitted(), score);
            }
        }
    }

    // A known frequency takes the place of the cycles at its first multiples, or stands beside them.
    private void Try(Cycle known)
    {
        const int MostMultiple = 3;
        bool IsAt(Cycle cycle, int multiple) =>
            cycle.Fixing == Fixing.None
            && Math.Abs(cycle.Frequency - (multiple * known.Frequency)) * Length < Cycle.Resolution;
        Cycle[] alike =
        [
            .. _fit.Cycles.Where(cycle => Enumerable.Range(1, MostMultiple).Any(multiple => IsAt(cycle, multiple))),
        ];

        // A given period that is already another cycle's harmonic is taken from it, since the user has asked after it.
        bool IsOn(Cycle cycle, Harmonic harmonic) =>
            Math.Abs(cycle.Seen(harmonic) - known.Frequency) * Length < Cycle.Resolution;
        var owner =
            known.Fixing == Fixing.Given
                ? _fit
                    .Cycles.Except(alike)
                    .FirstOrDefault(cycle => cycle.Harmonics.Any(harmonic => IsOn(cycle, harmonic)))
                : null;
        var rest = owner is null
            ? null
            : owner with
            {
                Harmonics = Array.FindAll(owner.Harmonics, harmonic => !IsOn(owner, harmonic)),
            };
        var open = owner is null ? _fit : _fit.Without(owner).With(rest!.Harmonics.Length > 0 ? [rest] : []);
        var best = new[] { alike, Array.FindAll(alike, cycle => IsAt(cycle, 1)) }
            .DistinctBy(replaced => replaced.Length)
            .Select(replaced =>
                _grower.Grow(
                    open.Without(replaced),
                    known,
                    replaced.Select(cycle => cycle.Highest).DefaultIfEmpty(1).Max()
                )
            )
            .OfType<CycleFit>()
            .MaxBy(fit => fit.Score);

        // That line's amplitude has then been charged for twice.
        var twice = owner is null ? 0 : _fit.CostOfLone + Math.Log(1 + owner.Strongest.Strength);

        // Several cycles that all lie on the calendar's harmonics are a season whose shape drifts, unless they are plainly out of step.
        var together = known.Fixing == Fixing.Calendar && alike.Length > 1 ? 0.5 * CycleOdds.Decisive : 0;
        if (best is not null && best.Score + twice + together > _fit.Score)
        {
            _fit = best.Refitted();
        }
        else if (best is not null && known.Fixing == Fixing.Given)
        {
            _refuted.Add((best, best.Score - _fit.Score));
        }
    }
}
