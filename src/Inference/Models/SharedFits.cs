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

    private readonly ConcurrentDictionary<Extent, TFit> _fits = [];
    private long _bytes;

    public TFit? Find(Extent core) => _fits.TryGetValue(core, out var fit) ? fit : null;

    public TFit Add(Extent core, TFit fit)
    {
        var bytes = BytesOfAnEntry + bytesOf(fit);
        if (Interlocked.Add(ref _bytes, bytes) > budgetBytes)
        {
            _fits.Clear();
            Interlocked.Exchange(ref _bytes, bytes);
        }

        _fits[core] = fit;
        return fit;
    }
}
