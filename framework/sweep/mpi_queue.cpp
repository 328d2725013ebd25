// A rank that is free asks rank 0 for a case. Rank 0 is only waiting for its own vfsi-host, so it answers at once.
#include <mpi.h>
#include <sched.h>

#include <algorithm>
#include <thread>

#include "queue.hpp"

namespace vfsi::sweep {
namespace {

enum Tag { asking, leaving, answer };
constexpr int no_case = -1;

/// How many ranks on this machine are bound to the same cores as this one.
int ranks_on_my_cores() {
  cpu_set_t allowed;
  int first_core = 0;
  if (sched_getaffinity(0, sizeof(allowed), &allowed) == 0) {
    while (!CPU_ISSET(first_core, &allowed)) ++first_core;
  }
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm neighbours = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  MPI_Comm_split(machine, first_core, 0, &neighbours);
  int count = 1;
  MPI_Comm_size(neighbours, &count);
  MPI_Comm_free(&neighbours);
  MPI_Comm_free(&machine);
  return count;
}

/// Takes a message of one number, if any has come. MPI's own waits would spin on a core that a case needs.
std::optional<int> receive(MPI_Status& status) {
  int arrived = 0;
  MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &arrived, &status);
  if (arrived == 0) return std::nullopt;
  int number = 0;
  MPI_Recv(&number, 1, MPI_INT, status.MPI_SOURCE, status.MPI_TAG, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
  return number;
}

void send(int rank, Tag tag, int number = 0) { MPI_Send(&number, 1, MPI_INT, rank, tag, MPI_COMM_WORLD); }

class MpiQueue : public Queue {
 public:
  explicit MpiQueue(int count) : Queue(0, count) {
    MPI_Init(nullptr, nullptr);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks_at_work_);
    sharers_ = ranks_on_my_cores();
  }

  std::optional<int> take() override {
    if (leads()) return Queue::take();
    send(0, asking);
    for (MPI_Status status;; std::this_thread::sleep_for(poll_interval)) {
      if (const auto number = receive(status)) return number == no_case ? std::nullopt : number;
    }
  }

  void serve() override {
    for (MPI_Status status; leads() && receive(status);) {
      if (status.MPI_TAG == leaving) {
        --ranks_at_work_;
      } else {
        send(status.MPI_SOURCE, answer, Queue::take().value_or(no_case));
      }
    }
  }

  void finish() override {
    if (!leads()) send(0, leaving);
    while (leads() && ranks_at_work_ > 1) {
      std::this_thread::sleep_for(poll_interval);
      serve();
    }
    MPI_Finalize();
  }

  bool leads() const override { return rank_ == 0; }
  int cores() const override { return std::max(Queue::cores() / sharers_, 1); }

 private:
  int rank_ = 0, ranks_at_work_ = 0, sharers_ = 1;
};

}  // namespace

std::unique_ptr<Queue> make_mpi_queue(int count) { return std::make_unique<MpiQueue>(count); }

}  // namespace vfsi::sweep
