namespace SdeCluster.Inference.Sweeps;

/// <summary>Gives each task a thread of its own. Chains on the thread pool would starve the rest of a caller's program.</summary>
internal sealed class OwnThreads : TaskScheduler
{
    public static OwnThreads Instance { get; } = new();

    protected override void QueueTask(Task task) =>
        new Thread(() => TryExecuteTask(task)) { IsBackground = true, Name = "sde-sweep" }.Start();

    // A parallel loop runs its first worker on the thread that calls it.
    protected override bool TryExecuteTaskInline(Task task, bool taskWasPreviouslyQueued) =>
        !taskWasPreviouslyQueued && TryExecuteTask(task);

    protected override IEnumerable<Task> GetScheduledTasks() => [];
}
