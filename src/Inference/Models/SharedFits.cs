using System.Collections.Concurrent;

namespace SdeCluster.Inference.Models;

/// <summary>
/// Fits that are too costly to make for every extent, and that all the chains of a process share. Each is made on an
/// extent's <see cref="Extent.Core"/> and is a pure function of it, so it does not matter which chain makes it, or
/// whether it is made again. When the fits outgrow their budget, all are dropped.
/// </summary>
internal sealed class SharedFits<TFit>(long budgetBytes, Func<TFit, long> bytesOf)
    where TFit : class
{
    private const int BytesOfAnEntry = 200;

    private readonly ConcurrentDictionary<Extent, Lazy<TFit>> _fits = [];
    private long _bytes;

    /// <summary>A chain that asks for a fit which another is making waits for it.</summary>
    /// <param name="core">Names the fit.</param>
    /// <param name="maker">What <paramref name="make"/> needs, so that finding a fit allocates nothing.</param>
    /// <param name="make">Makes it.</param>
    public TFit Get<TMaker>(Extent core, TMaker maker, Func<TMaker, Extent, TFit> make) =>
        (_fits.TryGetValue(core, out var fit) ? fit : Add(core, maker, make)).Value;

    private Lazy<TFit> Add<TMaker>(Extent core, TMaker maker, Func<TMaker, Extent, TFit> make) =>
        _fits.GetOrAdd(core, new Lazy<TFit>(() => Counted(make(maker, core))));

    private TFit Counted(TFit fit)
    {
        if (Interlocked.Add(ref _bytes, BytesOfAnEntry + bytesOf(fit)) > budgetBytes)
        {
            _fits.Clear();
            Interlocked.Exchange(ref _bytes, 0);
        }

        return fit;
    }
}
