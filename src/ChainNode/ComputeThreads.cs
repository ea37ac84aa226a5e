using System.Collections.Concurrent;
using SdeCluster.Storage;

namespace SdeCluster.ChainNode;

/// <summary>A fixed number of dedicated threads that take work in turn.</summary>
public sealed class ComputeThreads : IComputeThreads, IDisposable
{
    private readonly BlockingCollection<Action> _queue = [];

    public ComputeThreads(int count)
    {
        for (var i = 0; i < count; i++)
        {
            new Thread(Work) { IsBackground = true, Name = $"sde-compute-{i}" }.Start();
        }
    }

    public Task<T> Run<T>(Func<T> work)
    {
        var result = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        void Complete()
        {
            try
            {
                result.SetResult(work());
            }
            catch (Exception error)
            {
                result.SetException(error);
            }
        }

        // Work given to a process that is stopping never ends. Failing it would blame the chain or the model.
        lock (_queue)
        {
            if (!_queue.IsAddingCompleted)
            {
                _queue.Add(Complete);
            }
        }

        return result.Task;
    }

    public void Dispose()
    {
        lock (_queue)
        {
            _queue.CompleteAdding();
        }
    }

    private void Work()
    {
        foreach (var work in _queue.GetConsumingEnumerable())
        {
            work();
        }
    }
}
